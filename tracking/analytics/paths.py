"""Tracks as jitter-free paths, a batch at a time, so that hours of them take little memory."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tracking.analytics.strides import pace_out
from tracking.core.arrays import Floats, Ints
from tracking.core.layout import Layout
from tracking.core.timeline import Timeline
from tracking.core.tracks import State, Tracks

BATCH_ROWS = 250_000


@dataclass(frozen=True, eq=False)
class Paths:
    """Some whole tracks, one after the other. A row's step leads to the next row of its track."""

    ids: Ints
    size_px: Floats
    """Per track, the median of its boxes' longer sides."""
    clearance_px: Floats
    """Per track, how far from a line or a zone it must get to have left it."""
    starts: Ints
    """Where each track's rows begin, and one more entry for the end."""
    row: Ints
    """Each row's place in the Tracks."""
    frame: Ints
    time_s: Floats
    point: Floats
    place: Floats
    stretch: Floats
    """The last three as `pace_out` gives them."""

    @cached_property
    def track(self) -> Ints:
        """Each row's place in `ids`."""
        return np.repeat(np.arange(len(self.ids)), np.diff(self.starts))

    @property
    def firsts(self) -> Ints:
        """Each track's first row."""
        return self.starts[:-1]

    @property
    def lasts(self) -> Ints:
        """Each track's last row."""
        return self.starts[1:] - 1

    @cached_property
    def step_s(self) -> Floats:
        """How long each step takes."""
        return self.steps(self.time_s)

    def steps(self, values: Floats) -> Floats:
        """The change in some values over each step; 0 in a track's last row."""
        change = np.diff(values, axis=0, append=values[-1:])
        change[self.lasts] = 0
        return change

    def lengths(self, places: Floats) -> Floats:
        """The length of each step, given `place` or its image on the ground."""
        return np.hypot(*self.steps(places).T) * self.stretch

    def total_until(self, amounts: Floats, track: Ints, time_s: Floats) -> Floats:
        """A running sum of amounts per step, read at any time. Differences within a track have meaning."""
        if not len(amounts):
            return np.zeros(time_s.shape)
        elapsed_s = np.cumsum(self.step_s) - self.step_s
        first, last = self.firsts[track], self.lasts[track]
        since_first_s = np.clip(time_s, self.time_s[first], self.time_s[last]) - self.time_s[first]
        return np.interp(elapsed_s[first] + since_first_s, elapsed_s, np.cumsum(amounts) - amounts)

    def rate(self, amounts: Floats, window_s: float) -> Floats:
        """An amount per second around the middle of each step."""
        middle_s = self.time_s + self.step_s / 2
        start_s = np.maximum(middle_s - window_s / 2, self.time_s[self.firsts][self.track])
        end_s = np.minimum(middle_s + window_s / 2, self.time_s[self.lasts][self.track])
        gain = self.total_until(amounts, self.track, end_s) - self.total_until(amounts, self.track, start_s)
        return gain / np.maximum(end_s - start_s, 1e-9)


def paths_of(tracks: Tracks, timeline: Timeline, layout: Layout) -> Iterator[Paths]:
    """All tracks in order of id. There is always a batch, even if it is empty."""
    batch: dict[int, Ints] = {}
    row_count = 0
    for track_id, rows in tracks.rows_by_id().items():
        if row_count >= BATCH_ROWS:
            yield _paths(batch, tracks, timeline, layout)
            batch, row_count = {}, 0
        batch[track_id] = rows
        row_count += len(rows)
    yield _paths(batch, tracks, timeline, layout)


def _paths(batch: dict[int, Ints], tracks: Tracks, timeline: Timeline, layout: Layout) -> Paths:
    row = np.concatenate([np.zeros(0, int), *batch.values()])
    starts = np.cumsum([0, *map(len, batch.values())])
    frame, box = tracks.frame[row], tracks.box[row].astype(float)
    time_s, point = timeline.time_s(frame).astype(float), layout.anchors(box)
    seen, sides = tracks.state[row] != State.INTERPOLATED, np.sort(box[:, 2:], axis=1)
    place, stretch = np.empty_like(point), np.empty(len(row))
    size_px, clearance_px = np.empty((2, len(batch)))
    for track, rows in enumerate(map(slice, starts[:-1], starts[1:])):
        shorter_px, size_px[track] = np.median(sides[rows], axis=0)
        paced = pace_out(time_s[rows], point[rows], seen[rows], size_px[track])
        point[rows], place[rows], stretch[rows], stride_px = paced
        clearance_px[track] = max(shorter_px / 2, stride_px)
    ids = np.array(list(batch), np.int64)
    return Paths(ids, size_px, clearance_px, starts, row, frame, time_s, point, place, stretch)
