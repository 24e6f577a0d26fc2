"""One table for many runs, with their videos' labels as columns."""

from dataclasses import dataclass

import pandas as pd

from tracker_site.measures.studies import Inquiry
from tracker_site.runs.models import Run
from tracking.analytics.bins import usual_length_s
from tracking.analytics.study import TABLES
from tracking.core.errors import InputError

MOST_RUNS = 200


@dataclass(frozen=True)
class Pool:
    """Some finished runs, all measured in bins of one length."""

    inquiries: list[Inquiry]
    bin_s: float

    @classmethod
    def of(cls, runs: list[Run], bin_s: float | None) -> "Pool":
        """Without a length, the bins are those that suit the longest video."""
        if not 1 <= len(runs) <= MOST_RUNS:
            raise InputError(f"A table pools 1 to {MOST_RUNS} runs, not {len(runs)}.")
        bin_s = bin_s or usual_length_s(max(run.video.duration_s for run in runs))
        return cls([Inquiry(run, bin_s) for run in runs], bin_s)

    @property
    def label_names(self) -> list[str]:
        """Every label that any of the videos has."""
        return list(dict.fromkeys(name for each in self.inquiries for name, _ in each.setup.labels))

    @property
    def mixes_units(self) -> bool:
        """Whether some videos are calibrated and others not."""
        return len({inquiry.layout.unit for inquiry in self.inquiries}) > 1

    def tables(self, *names: str) -> dict[str, pd.DataFrame]:
        """The named tables, or all. Where runs differ in their zones or units, cells stay empty."""
        parts: dict[str, list[pd.DataFrame]] = {name: [] for name in names or TABLES}
        taken = {"video", "run"}
        for inquiry in self.inquiries:
            answer = inquiry.answer()
            taken.update(*(table.columns for table in answer.tables.values()))
            for name, rows in parts.items():
                rows.append(answer.tables[name])
        return {name: self._stacked(rows, taken) for name, rows in parts.items()}

    def _stacked(self, tables: list[pd.DataFrame], taken: set[str]) -> pd.DataFrame:
        rows = pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
        runs = [inquiry.run for inquiry in self.inquiries]
        whose = {"video": [run.video.name for run in runs]}
        for name in self.label_names:
            column = f"{name} (label)" if name in taken else name
            whose[column] = [dict(inquiry.setup.labels).get(name, "") for inquiry in self.inquiries]
        sources = pd.DataFrame(whose | {"run": [str(run.pk) for run in runs]})
        sources = sources.loc[sources.index.repeat([len(table) for table in tables])].reset_index(drop=True)
        return pd.concat([sources.drop(columns="run"), rows, sources["run"]], axis=1)
