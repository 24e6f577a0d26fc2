"""The count of one run, or of the runs of consecutive videos, and a choice among its crossings."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Literal

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field

from tracker_site.measures.pooling import MOST_RUNS, distinct_names
from tracker_site.measures.studies import Inquiry
from tracker_site.measures.tables import elapsed
from tracker_site.runs.models import Run
from tracking.analytics.bins import usual_length_s
from tracking.analytics.question import EVENTS
from tracking.analytics.traffic.amending import amended
from tracking.analytics.traffic.count import Count
from tracking.analytics.traffic.speeds import speed_unit
from tracking.core.errors import InputError


@dataclass(frozen=True)
class Counted:
    """Some finished runs of one camera. The first gives the picture and the layout."""

    inquiries: list[Inquiry]
    bin_s: float | None

    @classmethod
    def of(cls, runs: list[Run], bin_s: float | None) -> "Counted":
        """Without a length, the bins are those that suit the whole time."""
        if not 1 <= len(runs) <= MOST_RUNS:
            raise InputError(f"A count takes 1 to {MOST_RUNS} runs, not {len(runs)}.")
        return cls([Inquiry(run, None, (EVENTS,), is_amended=False) for run in runs], bin_s)

    @cached_property
    def names(self) -> list[str]:
        """Of each run's video."""
        names = distinct_names(inquiry.run.video for inquiry in self.inquiries)
        return [names[inquiry.run.video] for inquiry in self.inquiries]

    @cached_property
    def count(self) -> Count:
        """Its crossings have a column `run`."""
        counts = self._counts
        if len(counts) > 1:
            if len(set(self.names)) < len(counts):
                raise InputError("Two of these runs are of one video.")
            counts = [Count.of_consecutive(dict(zip(self.names, counts, strict=True)))]
        bins = counts[0].bins
        return counts[0].in_bins_of(self.bin_s or usual_length_s(bins.end_s - bins.start_s))

    @property
    def warnings(self) -> list[str]:
        """Of every run and its measures, each under its video's name if there are several."""
        return [
            f"{name}: {warning}" if len(self.names) > 1 else warning
            for name, inquiry, count in zip(self.names, self.inquiries, self._counts, strict=True)
            for warning in (*inquiry.run.cautions, *count.warnings)
        ]

    def when(self, time_s: float, seconds: bool = False) -> str:
        """A moment of the count by the clock, or else as a player shows it."""
        bins = self.count.bins
        if bins.clock is None:
            return elapsed(time_s).removesuffix(".0")
        moment = (bins.zero + pd.Timedelta(seconds=round(time_s, 3))).to_pydatetime()
        last = bins.zero + pd.Timedelta(seconds=bins.end_s - bins.frame_s)
        day = "%d %b " if last.date() != bins.zero.date() else ""
        zone = " %Z" if last.utcoffset() != bins.zero.utcoffset() else ""
        return datetime.strftime(
            moment, f"{day}%H:%M{':%S' * bool(seconds or moment.second or bins.length_s % 60)}{zone}"
        )

    @cached_property
    def _counts(self) -> list[Count]:
        return list(map(_count_of, self.inquiries))


def _count_of(inquiry: Inquiry) -> Count:
    study = inquiry.answer()
    count = amended(
        Count(study.tables[EVENTS], study.bins, inquiry.layout), inquiry.question(inquiry.amendments)
    )
    events = count.events.assign(run=str(inquiry.run.pk))
    return replace(count, events=events, warnings=study.warnings + count.warnings)


class Choice(BaseModel):
    """The rows behind one number, as an address names them."""

    model_config = ConfigDict(allow_inf_nan=False)

    rows: Literal["crossings", "turns", "timings"] = "crossings"
    line: str | None = None
    direction: str | None = None
    origin: str | None = None
    destination: str | None = None
    """For a turn that was seen on one arm only, the other is empty."""
    class_name: str | None = Field(None, alias="class")
    from_s: float | None = None
    until_s: float | None = None
    from_speed: float | None = None
    below_speed: float | None = None
    start: float = 0.0
    """The second at which a sheet's page begins."""

    def of(self, count: Count) -> pd.DataFrame:
        """Those rows, in order of time."""
        rows: pd.DataFrame = getattr(count, self.rows)
        values = self.model_dump(by_alias=True, exclude_none=True)
        for column in values.keys() & set(rows.columns):
            rows = rows[rows[column] == values[column]]
        spans = {"time_s": (self.from_s, self.until_s)}
        if self.rows == "timings":
            spans[f"speed_{speed_unit(count.layout)[0]}"] = (self.from_speed, self.below_speed)
        for column, (low, high) in spans.items():
            rows = rows if low is None else rows[rows[column] + 1e-6 >= low]
            rows = rows if high is None else rows[rows[column] + 1e-6 < high]
        return rows
