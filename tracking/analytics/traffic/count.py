"""The tables that follow from crossings alone, of one video or of several in a row."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from tracking.analytics import counts
from tracking.analytics.bins import Bins, usual_length_s
from tracking.analytics.classes import UNCLASSED, car_units, class_names
from tracking.analytics.traffic import peaks, speeds, turns
from tracking.core.errors import InputError
from tracking.core.layout import Layout

JUNCTION = "all arms"
_SEAM_S = 2.0
"""Clocks are in whole seconds. Videos that are nearer than this follow each other without a gap."""


@dataclass(frozen=True, eq=False)
class Count:
    """A property for each table of `question.TRAFFIC_TABLES`, which is worked out when it is first read."""

    events: pd.DataFrame
    """The amended crossings in order of time, with their working columns."""
    bins: Bins
    layout: Layout
    warnings: tuple[str, ...] = ()

    @classmethod
    def of_consecutive(cls, parts: Mapping[str, "Count"]) -> "Count":
        """Videos of one camera, by name, on one clock. Seconds that two of them share count once."""
        first = next(iter(parts.values()))
        for name, part in parts.items():
            if part.bins.clock is None:
                raise InputError(f"{name} has no start time, so it cannot be added to other videos.")
            if _kind(part.layout) != _kind(first.layout):
                raise InputError(
                    f"{name} differs from the first video in lines, classes, scale or time zone."
                )
        ordered = sorted(parts.items(), key=lambda item: item[1].bins.zero)
        origin, events, missing_s = ordered[0][1].bins, [], []
        end_s = origin.start_s
        for number, (name, part) in enumerate(ordered):
            shift_s = (part.bins.zero - origin.zero).total_seconds()
            gap_s = shift_s + part.bins.start_s - end_s
            if abs(gap_s) < _SEAM_S:
                shift_s -= gap_s
            elif gap_s > 0:
                missing_s.append((end_s, end_s + gap_s))
            if shift_s + part.bins.end_s <= end_s + part.bins.frame_s:
                raise InputError(
                    f"By its start time, all of {name} was filmed during another of these videos."
                )
            own = part.events.assign(path=part.events["path"] * len(parts) + number)
            own[["time_s", "exact_s"]] += shift_s
            events.append(own[own["time_s"] >= end_s - 1e-6])
            gaps_s = ((start + shift_s, stop + shift_s) for start, stop in part.bins.missing_s)
            missing_s += [(max(start, end_s), stop) for start, stop in gaps_s if stop > end_s]
            end_s = shift_s + part.bins.end_s
        bins = replace(
            origin, end_s=end_s, length_s=usual_length_s(end_s - origin.start_s), missing_s=tuple(missing_s)
        )
        joined = pd.concat(events, ignore_index=True).fillna({"class": UNCLASSED, "name": ""})
        return cls(joined, bins, first.layout)

    def in_bins_of(self, length_s: float) -> "Count":
        """The same count in other bins."""
        return replace(self, bins=replace(self.bins, length_s=length_s))

    @cached_property
    def crossings(self) -> pd.DataFrame:
        """Every crossing, with its clock and headway."""
        return counts.with_headways(self._with_clock(self.events), self.bins)

    @cached_property
    def counts(self) -> pd.DataFrame:
        """Per bin, line and class."""
        is_each = {each: (self.events["direction"] == each).astype(int) for each in counts.DIRECTIONS}
        lines = [line.name for line in self.layout.lines]
        return self._per_bin(self.events, {"line": lines}, is_each | {"total": 1})

    @cached_property
    def turns(self) -> pd.DataFrame:
        """Every way through the junction, whole or not."""
        return self._with_clock(turns.turns(self.events, self.layout))

    @cached_property
    def movements(self) -> pd.DataFrame:
        """Per bin of entry, origin, destination and class."""
        arms, whole = list(turns.inward_directions(self.layout)), self.turns[turns.is_whole(self.turns)]
        return self._per_bin(whole, {"origin": arms, "destination": arms}, {"count": 1})

    @cached_property
    def unmatched(self) -> pd.DataFrame:
        """Those that were seen on one arm only."""
        lone = self.turns[~turns.is_whole(self.turns)].reset_index(drop=True)
        return lone.loc[:, ~lone.columns.str.startswith(("travel_", "distance_", "speed_"))]

    @cached_property
    def arms(self) -> pd.DataFrame:
        """The balance of each arm."""
        return turns.balance(self.turns, self.layout)

    @cached_property
    def peak_hours(self) -> pd.DataFrame:
        """Of all that entered the junction, and of each line."""
        flows = {JUNCTION: self.turns[self.turns["origin"] != ""]} if len(self.layout.arms) > 1 else {}
        flows |= {line.name: self.events[self.events["line"] == line.name] for line in self.layout.lines}
        weighed = {where: flow.assign(pcu=car_units(flow, self.layout)) for where, flow in flows.items()}
        return peaks.peak_hours(weighed, self.bins)

    @cached_property
    def timings(self) -> pd.DataFrame:
        """Every speed between two lines."""
        return self._with_clock(speeds.timings(self.events, self.turns, self.layout))

    @cached_property
    def speeds(self) -> pd.DataFrame:
        """Their mean and 85th percentile."""
        return speeds.speeds(self.timings, self.layout)

    @cached_property
    def speed_histogram(self) -> pd.DataFrame:
        """Their counts in bands."""
        return speeds.histogram(self.timings, self.layout)

    @cached_property
    def headways(self) -> pd.DataFrame:
        """Per line and direction."""
        return speeds.headways(self.crossings)

    def _per_bin(self, rows: pd.DataFrame, keys: dict[str, list[str]], amounts: Mapping) -> pd.DataFrame:
        amounts = {**amounts, **({"pcu": car_units(rows, self.layout)} if self.layout.scheme else {})}
        return counts.per_bin(rows.assign(**amounts), keys, [*amounts], self.bins, class_names(self.layout))

    def _with_clock(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows.assign(**self.bins.clock_at(rows["time_s"].to_numpy(float)))


def _kind(layout: Layout) -> tuple[object, ...]:
    """What must agree between videos whose counts are added."""
    lines = {(line.name, line.arm) for line in layout.lines}
    return lines, turns.inward_directions(layout), class_names(layout), layout.unit, layout.time_zone
