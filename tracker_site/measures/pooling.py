"""One table for many runs, with their videos' labels as columns."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count

import pandas as pd

from tracker_site.footage.models import Video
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
    def of(cls, runs: list[Run], bin_s: float | None, parts: tuple[str, ...] = tuple(TABLES)) -> "Pool":
        """Without a length, the bins are those that suit the longest video."""
        if not 1 <= len(runs) <= MOST_RUNS:
            raise InputError(f"A table pools 1 to {MOST_RUNS} runs, not {len(runs)}.")
        bin_s = bin_s or usual_length_s(max(run.video.duration_s for run in runs))
        return cls([Inquiry(run, bin_s, parts) for run in runs], bin_s)

    @property
    def label_names(self) -> list[str]:
        """Every label that any of the videos has."""
        return list(dict.fromkeys(name for each in self.inquiries for name, _ in each.setup.labels))

    @property
    def mixes_units(self) -> bool:
        """Whether some videos are calibrated and others not."""
        return len({inquiry.layout.unit for inquiry in self.inquiries}) > 1

    def tables(self, *names: str) -> dict[str, pd.DataFrame]:
        """The named tables, or all of the pool's. Where runs differ in zones or units, cells stay empty."""
        parts: dict[str, list[pd.DataFrame]] = {name: [] for name in names or self.inquiries[0].parts}
        taken = {"video", "run", "run_name"}
        for inquiry in self.inquiries:
            answer = replace(inquiry, parts=tuple(parts)).answer()
            taken.update(*(table.columns for table in answer.tables.values()))
            for name, rows in parts.items():
                rows.append(answer.tables[name])
        return {name: self._stacked(rows, taken) for name, rows in parts.items()}

    def _stacked(self, tables: list[pd.DataFrame], taken: set[str]) -> pd.DataFrame:
        rows = pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
        runs = [inquiry.run for inquiry in self.inquiries]
        names = distinct_names(run.video for run in runs)
        whose = {"video": [names[run.video] for run in runs]}
        for name in self.label_names:
            column = f"{name} (label)" if name in taken else name
            whose[column] = [dict(inquiry.setup.labels).get(name, "") for inquiry in self.inquiries]
        which = {"run": [str(run.pk) for run in runs], "run_name": [str(run) for run in runs]}
        sources = pd.DataFrame(whose | which)
        sources = sources.loc[sources.index.repeat([len(table) for table in tables])].reset_index(drop=True)
        return pd.concat([sources[list(whose)], rows, sources[list(which)]], axis=1)


def distinct_names(videos: Iterable[Video]) -> dict[Video, str]:
    """Each video's name, in the order given. Of several with one name, the later uploads get a number."""
    names = {video: video.name for video in videos}
    taken, seen = set(names.values()), set()
    for video in sorted(names, key=lambda video: video.created):
        if video.name in seen:
            names[video] = next(name for n in count(2) if (name := f"{video.name} ({n})") not in taken)
            taken.add(names[video])
        seen.add(video.name)
    return names
