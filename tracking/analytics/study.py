"""The tables that follow from some tracks and a layout."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tracking.analytics import counts, journeys, zones
from tracking.analytics.bins import Bins
from tracking.analytics.classes import classes_of, scheme_warnings
from tracking.analytics.neighbours import merges
from tracking.analytics.question import CHARTS, EVENTS, MOVING_CAMERA, TABLES, TRAFFIC_TABLES, Question
from tracking.analytics.recording import Recording
from tracking.analytics.traffic.amending import amended
from tracking.analytics.traffic.count import Count
from tracking.analytics.trials import trials_of
from tracking.core.arrays import Floats
from tracking.core.layout import Layout
from tracking.core.tracks import Tracks

__all__ = [
    "CHARTS",
    "EVENTS",
    "TABLES",
    "Question",
    "Study",
    "filled",
    "finished",
    "occupancy",
    "records",
    "study",
]

_WORKING_COLUMNS = ["path", "within_step", "exact_s", "way", "end_s", "end_frame", "arrival_frame"]


@dataclass(frozen=True, eq=False)
class Study:
    """The answers."""

    tables: dict[str, pd.DataFrame]
    """Those of `TABLES` that were asked for."""
    bins: Bins
    chart_bins: Bins
    chart_sums: pd.DataFrame
    """Time, distance and time in each zone, per track and chart bin."""
    heat_s: Floats
    """Seconds spent in each cell of a grid over the layout's picture; empty if its size is not known."""
    warnings: tuple[str, ...]

    def part(self, name: str) -> "Study":
        """Only one table, or only `CHARTS`."""
        if name == CHARTS:
            return replace(self, tables={})
        tables = {name: self.tables[name]}
        return replace(self, tables=tables, chart_sums=pd.DataFrame(), heat_s=np.zeros((0, 0)))

    @staticmethod
    def of_parts(parts: Mapping[str, "Study"]) -> "Study":
        """The reverse of `part`, from at least one part by its name."""
        tables = {name: part.tables[name] for name, part in parts.items() if name != CHARTS}
        warnings = tuple(dict.fromkeys(warning for part in parts.values() for warning in part.warnings))
        return replace(parts.get(CHARTS) or next(iter(parts.values())), tables=tables, warnings=warnings)


def study(tracks: Tracks, question: Question, wanted: Collection[str] = (*TABLES, CHARTS)) -> Study:
    """Measure the tracks, and work out no more than the wanted tables need."""
    recording = Recording(trials_of(tracks, question.timeline, question.layout), question, wanted)
    maker, found = _Tables(recording), recording.records
    makers = {name: maker.count if name in TRAFFIC_TABLES else maker for name in TABLES if name in wanted}
    tables = {name: finished(getattr(own, name)) for name, own in makers.items()}
    for table in () if question.has_pixels else tables.values():
        table[[name for name in table.columns if name.endswith(("_px", "_px_per_s"))]] = np.nan
    tables |= {EVENTS: maker.count.events} if EVENTS in wanted else {}
    chart_sums, warnings = found.sums.get(CHARTS, pd.DataFrame()), (*_warnings(recording), *maker.warnings())
    return Study(tables, recording.bins, recording.chart_bins, chart_sums, found.heat_s, warnings)


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows as JSON holds them: None for what is missing, and the clock in ISO 8601."""
    return json.loads(table.to_json(orient="records", date_format="iso", double_precision=7))


def filled(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The tables that a workbook shows: the one of tracks, and the others that have rows."""
    return {name: table for name, table in tables.items() if len(table) or name == "tracks"}


def occupancy(sums: pd.DataFrame, layout: Layout, bins: Bins) -> pd.DataFrame:
    """The mean number of objects in view and in each zone, per bin."""
    names = {"duration_s": "objects"} | {
        zones.time_column(z): f"objects_in_{z}" for z in layout.zones_by_name
    }
    every = pd.RangeIndex(len(bins), name="bin")
    seconds = sums.groupby("bin")[list(names)].sum().reindex(every, fill_value=0)
    # No step leaves the last frame, so its length is no part of what can be occupied.
    open_s = bins.covered_until(bins.end_s - bins.frame_s)
    means = seconds.div(np.where(open_s > 1e-6, open_s, np.nan), axis=0).rename(columns=names)
    return means.copy().reset_index()


class _Tables:
    """A property for each table that is not the count's, which is worked out when it is first read."""

    def __init__(self, recording: Recording) -> None:
        self.recording, self.question, self.trials = recording, recording.question, recording.trials
        self.layout, self.bins, self.found = recording.question.layout, recording.bins, recording.records

    @cached_property
    def tracks(self) -> pd.DataFrame:
        measures = self.recording.columns(self.found.sums["tracks"].set_index("id"))
        return self._who.join(measures).join(self._facts).reset_index()

    @cached_property
    def track_bins(self) -> pd.DataFrame:
        sums = self.found.sums["track_bins"]
        return self.bins.labelled(
            sums[["bin", "id"]].join(self._who, on="id").join(self.recording.columns(sums))
        )

    @cached_property
    def count(self) -> Count:
        return amended(Count(self._events("crossings"), self.bins, self.layout), self.question)

    @cached_property
    def origin_destination(self) -> pd.DataFrame:
        return counts.origin_destination(self.journeys, self.bins)

    @cached_property
    def journeys(self) -> pd.DataFrame:
        both = pd.concat(
            [journeys.between_lines(self.count.crossings, self.layout), journeys.between_zones(self.visits)]
        )
        return self._with_clock(both.sort_values(["time_s", "id"], ignore_index=True))

    @cached_property
    def visits(self) -> pd.DataFrame:
        return self._events("visits")

    @cached_property
    def transitions(self) -> pd.DataFrame:
        return counts.transition_counts(zones.transitions(self.visits), self.bins)

    @cached_property
    def bouts(self) -> pd.DataFrame:
        return self._events("bouts")

    @cached_property
    def interactions(self) -> pd.DataFrame:
        if self.recording.is_social:
            return self._on_trial_clock(self.recording.interactions.bouts)
        return self.merges.iloc[:0].assign(behaviour="")

    @cached_property
    def occupancy(self) -> pd.DataFrame:
        return self.bins.labelled(occupancy(self.found.sums["occupancy"], self.layout, self.bins))

    @cached_property
    def merges(self) -> pd.DataFrame:
        return self._on_trial_clock(merges(self.trials.tracks, self.question.timeline))

    @cached_property
    def pairs(self) -> pd.DataFrame:
        by_pair = self.merges.groupby(["id", "other_id"])
        return by_pair.agg(merged_s=("duration_s", "sum"), times=("id", "size")).reset_index()

    @cached_property
    def _facts(self) -> pd.DataFrame:
        """By id, what is not a sum."""
        rules = {"top_speed": "max", "size_px": "median", "arena": "first", "first_frame": "min"}
        rules |= {"length_m": "median"} if "length_m" in self.found.facts else {}
        facts = self.found.facts.groupby("id").agg(rules | {"last_frame": "max", "start_s": "min"})
        if self.layout.trial:
            facts["trial_start_s"] = facts.index.map(self.trials.start_s).astype(float)
        return facts.rename(columns={"top_speed": f"top_speed_{self.layout.unit}_per_s"})

    @cached_property
    def _who(self) -> pd.DataFrame:
        """By id, the name, the arena's name and the class of each track, where there are any."""
        who = pd.DataFrame(index=self._facts.index)
        if self.question.names:
            who["name"] = [self.question.names.get(track, "") for track in who.index]
        if len(self.layout.walls) > 1:
            names = {track: self.layout.walls[wall].name for track, wall in self.trials.wall.items()}
            who["arena_name"] = [names.get(track, "") for track in who.index]
        if (classes := classes_of(self._facts, self.question)) is not None:
            who["class"] = classes
        return who

    def warnings(self) -> Iterator[str]:
        """About classes and amendments."""
        yield from scheme_warnings(self._facts, self.question)
        yield from self.count.warnings

    def _events(self, name: str) -> pd.DataFrame:
        events = self.found.events[name].sort_values(["time_s", "within_step", "id"], ignore_index=True)
        return self._with_clock(events).join(self._who, on="id")

    def _with_clock(self, events: pd.DataFrame) -> pd.DataFrame:
        return events.assign(**self.bins.clock_at(events["time_s"].to_numpy(float)))

    def _on_trial_clock(self, spells: pd.DataFrame) -> pd.DataFrame:
        zero_s = spells["id"].map(self.trials.start_s).astype(float) if self.layout.trial else 0.0
        return spells.assign(start_s=spells["start_s"] - zero_s)


def finished(table: pd.DataFrame) -> pd.DataFrame:
    """A table as users get it: rounded, and without the working columns."""
    table = table.drop(columns=_WORKING_COLUMNS, errors="ignore")
    return table.round({name: 6 for name in table.columns if table[name].dtype.kind == "f"})


def _warnings(recording: Recording) -> Iterator[str]:
    layout, found, bins = recording.question.layout, recording.records, recording.bins
    if recording.question.camera_moves:
        yield MOVING_CAMERA
    if rows := int(found.sums["tracks"]["rows off the ground"].sum()):
        yield (
            f"{rows:,} rows lie above the calibration's horizon and add no metres. "
            "Check the calibration, or measure at the feet."
        )
    tracks = found.facts.groupby("id").agg({"has_heading": "any"})
    needs_heads = layout.objects or any(zone.entry != "centre" for zone in layout.zones)
    if needs_heads and (count := int((~tracks["has_heading"]).sum())):
        yield (
            f"{count:,} of {len(tracks):,} tracks have no heading. "
            "Their nose is taken to point the way that they last moved."
        )
    if bins.missing_s:
        yield (
            f"The footage lacks {sum(end - start for start, end in bins.missing_s):,.0f} s. "
            "Bins that it covers in part are marked partial, and counts are empty where it covers nothing."
        )
    if layout.trial and layout.trial.length_s and recording.trials.start_s:
        timeline = recording.question.timeline
        last = (recording.question.frames or (1, len(timeline)))[1]
        left_s = float(timeline.time_s(last)) + bins.frame_s - max(recording.trials.start_s.values())
        if left_s < layout.trial.length_s - bins.frame_s:
            yield f"The video ends {max(left_s, 0):,.1f} s into a trial of {layout.trial.length_s:g} s."
