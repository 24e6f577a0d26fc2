"""One pass over the paths, in which each kind of measure that is needed writes its records."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tracking.analytics import activity, crossings, exploration, locomotion, social, zones
from tracking.analytics.bins import Bins, usual_length_s
from tracking.analytics.ledger import Ledger, Tally
from tracking.analytics.neighbours import nearest_neighbours
from tracking.analytics.paths import Paths, paths_of
from tracking.analytics.question import CHARTS, Question
from tracking.analytics.traffic.lengths import lengths_m
from tracking.analytics.trials import Trials
from tracking.core.arrays import Floats

CHART_POINTS = 300
_PER_TRACK = {"tracks", "track_bins"}
_OF_ZONES = _PER_TRACK | {CHARTS, "occupancy", "visits", "transitions", "journeys", "origin_destination"}


@dataclass(frozen=True, eq=False)
class Records:
    """The ledgers of all batches, joined."""

    sums: dict[str, pd.DataFrame]
    """By the name of the table that they are for: a row for each track and bin."""
    events: dict[str, pd.DataFrame]
    facts: pd.DataFrame
    """A row for each path."""
    heat_s: Floats


@dataclass(frozen=True, eq=False)
class Recording:
    """The measuring of some tracks, as far as the wanted tables need it."""

    trials: Trials
    question: Question
    wanted: Collection[str]

    @cached_property
    def is_of_animals(self) -> bool:
        """Whether the tracks or the layout speak of animals. Only then is their behaviour measured."""
        layout = self.question.layout
        return bool(
            "body_x" in self.trials.tracks.attributes or layout.walls or layout.objects or layout.trial
        )

    @cached_property
    def is_social(self) -> bool:
        """Whether any two animals share a frame and an arena."""
        tracks = self.trials.tracks
        return self.is_of_animals and pd.Index(tracks.frame.astype(int) << 16 | tracks.arena).has_duplicates

    @cached_property
    def bins(self) -> Bins:
        """The bins that were asked for."""
        return self._bins(self.question.bin_s)

    @cached_property
    def chart_bins(self) -> Bins:
        """Bins that are fine enough to draw."""
        length_s = max((self.bins.end_s - self.bins.start_s) / CHART_POINTS, 2 * self.bins.frame_s, 0.2)
        return Bins(
            self.bins.start_s, self.bins.end_s, length_s, None, self.bins.frame_s, None, self._missing_s
        )

    @cached_property
    def interactions(self) -> social.Interactions:
        """What the animals did to each other."""
        question = self.question
        return social.interactions(self.trials.tracks, self._paths(), question.timeline, question.layout)

    @cached_property
    def records(self) -> Records:
        """Make the pass."""
        layout, tracks = self.question.layout, self.trials.tracks
        if self._wants({"track_bins", "occupancy"}):
            rows = len(tracks) * self.bins.frame_s / self.bins.length_s + len(self.trials.start_s)
            self.bins.check_size(rows * (20 + 8 * len(layout.zones_by_name | layout.objects_by_name)))
        to_neighbour = (
            nearest_neighbours(tracks, layout) if self._wants(_PER_TRACK) else np.zeros(len(tracks))
        )
        sums, events, facts, heat_s = [], [], [], []
        for paths in self._paths():
            ledger = Ledger(paths, self._tallies(paths))
            self._record(ledger, to_neighbour)
            sums.append({name: pd.DataFrame(tally.columns) for name, tally in ledger.tallies.items()})
            events.append({name: pd.concat(parts) for name, parts in ledger.events.items()})
            facts.append(pd.DataFrame(ledger.facts))
            heat_s.append(locomotion.heat_s(paths, layout) if CHARTS in self.wanted else np.zeros((0, 0)))
        summed = {name: rows.groupby(["id", "bin"]).sum().copy() for name, rows in _stacked(sums).items()}
        summed = {name: rows.reset_index() for name, rows in summed.items()}
        return Records(summed, _stacked(events), pd.concat(facts), np.sum(heat_s, axis=0))

    def columns(self, sums: pd.DataFrame) -> pd.DataFrame:
        """The measures that users read, from the sums for `tracks` or `track_bins`."""
        layout = self.question.layout
        found = locomotion.columns(sums, layout) | zones.columns(sums, layout)
        if self.is_of_animals:
            found |= exploration.columns(sums, layout) | activity.columns(sums)
        return pd.DataFrame(found | (social.columns(sums) if self.is_social else {}))

    def _record(self, ledger: Ledger, to_neighbour: Floats) -> None:
        layout, paths = self.question.layout, ledger.paths
        start_s = np.array([self.trials.start_s[track] for track in paths.ids.tolist()])
        latency_s = self.question.timeline.time_s(paths.frame) - start_s[paths.path]
        locomotion.record(ledger, layout, to_neighbour)
        ledger.facts["has_heading"] = paths.has_heading
        crossings.record(ledger, layout)
        if layout.scheme and layout.calibration:
            ledger.facts["length_m"] = lengths_m(paths, layout)
        if self._wants(_OF_ZONES):
            zones.record(ledger, layout, latency_s)
        ledger.add_events("bouts", np.zeros(0, int), behaviour="", duration_s=0.0)
        if self.is_of_animals and self._wants(_PER_TRACK | {"bouts"}):
            exploration.record(ledger, layout, latency_s)
            activity.record(ledger, layout)
        if layout.walls and self._wants(_PER_TRACK):
            locomotion.record_walls(ledger, layout, self.trials.wall)
        if self._wants(_PER_TRACK) and self.is_social:
            social.record(ledger, self.interactions)

    def _tallies(self, paths: Paths) -> dict[str, Tally]:
        layout = self.question.layout
        over_time = {"duration_s", f"distance_{layout.unit}", *map(zones.time_column, layout.zones_by_name)}
        kinds = {
            "track_bins": (self.bins, None),
            "occupancy": (self.bins, over_time),
            CHARTS: (self.chart_bins, over_time),
        }
        return {"tracks": Tally(paths)} | {
            name: Tally(paths, *kinds[name]) for name in kinds if name in self.wanted
        }

    def _wants(self, tables: set[str]) -> bool:
        return not tables.isdisjoint(self.wanted)

    def _paths(self) -> Iterator[Paths]:
        layout = self.question.layout
        zero_s = self.trials.start_s if layout.trial else None
        return paths_of(self.trials.tracks, self.question.timeline, layout, zero_s)

    @cached_property
    def _missing_s(self) -> tuple[tuple[float, float], ...]:
        timeline, frames = self.question.timeline, self.question.timeline.pauses
        spans_s = np.column_stack([timeline.time_s(frames) + 1 / timeline.fps, timeline.time_s(frames + 1)])
        return tuple(map(tuple, (spans_s - self._zero_s).tolist()))

    @property
    def _zero_s(self) -> float:
        """The video's time at second 0 of the bins: the start of the earliest trial, if there are trials."""
        return min(self.trials.start_s.values(), default=0.0) if self.question.layout.trial else 0.0

    def _bins(self, length_s: float | None) -> Bins:
        timeline, layout, clock = self.question.timeline, self.question.layout, self.question.clock
        first, last = self.question.frames or (1, len(timeline))
        start_s, end_s = (float(timeline.time_s(frame)) if last else 0.0 for frame in (first, last))
        start_s, end_s = max(start_s - self._zero_s, 0), max(end_s + 1 / timeline.fps - self._zero_s, 0)
        if layout.trial:
            end_s, clock = min(end_s, layout.trial.length_s or np.inf), None
        length_s = usual_length_s(end_s - start_s) if length_s is None else length_s
        return Bins(
            start_s, end_s, length_s, clock, 1 / timeline.fps, layout.time_zone, self._missing_s, self._zero_s
        )


def _stacked(batches: list[dict[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    return {name: pd.concat([batch[name] for batch in batches], ignore_index=True) for name in batches[0]}
