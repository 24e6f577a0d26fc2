"""Tracks as jitter-free paths, a batch at a time, so that hours of them take little memory."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tracking.analytics.gaps import breaks
from tracking.analytics.path_length import resampled
from tracking.analytics.truncation import untruncated
from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import centres
from tracking.core.layout import Layout
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks

BATCH_ROWS = 250_000
SPEED_WINDOW_S = 0.5


@dataclass(frozen=True, eq=False)
class Paths:
    """Some whole tracks, one after the other. A row's step leads to the next row of its path.

    A track is one path, or several where `gaps.breaks` finds that it cannot be bridged.
    """

    tracks: Tracks
    """All of them, not only this batch's."""
    view: Floats
    """Left, top, right and bottom of the picture, or of all boxes if its size is not known."""
    ids: Ints
    size_px: Floats
    width_px: Floats
    stride_px: Floats
    """Per path: its track; the medians of its boxes' longer and shorter sides; the least step that counts."""
    starts: Ints
    """Where each path's rows begin, and one more entry for the end."""
    row: Ints
    """Each row's place in `tracks`."""
    frame: Ints
    time_s: Floats
    point: Floats
    place: Floats
    stretch: Floats
    """The last three as `path_length.resampled` gives them."""

    @cached_property
    def path(self) -> Ints:
        """Each row's place in `ids`."""
        return np.repeat(np.arange(len(self.ids)), np.diff(self.starts))

    @property
    def firsts(self) -> Ints:
        """Each path's first row."""
        return self.starts[:-1]

    @property
    def lasts(self) -> Ints:
        """Each path's last row."""
        return self.starts[1:] - 1

    @cached_property
    def step_s(self) -> Floats:
        """How long each step takes."""
        return self.steps(self.time_s)

    @cached_property
    def velocity(self) -> Floats:
        """In pixels a second around each step, shape (rows, 2)."""
        return np.column_stack([self.rate(along) for along in self.steps(self.place).T])

    @cached_property
    def has_heading(self) -> Bools:
        """Per path, whether its track says where the head is."""
        return np.bincount(self.path, ~np.isnan(self.attribute("heading_deg")), len(self.ids)) > 0

    @cached_property
    def heading(self) -> Floats:
        """Unit vectors, shape (rows, 2): to the head, or the way of travel on a path without headings."""
        x, y = self.steps(self.place).T
        travel = np.where((x != 0) | (y != 0), np.arctan2(y, x), np.nan)
        angle = np.where(self.has_heading[self.path], np.radians(self.attribute("heading_deg")), travel)
        angle = np.nan_to_num(self._held(angle))
        return np.column_stack([np.cos(angle), np.sin(angle)])

    @cached_property
    def length_px(self) -> Floats:
        """Each row's length of body, or else the path's size."""
        length = self._held(self.attribute("length_px"))
        return np.where(np.isnan(length), self.size_px[self.path], length)

    def along_body(self, share: float) -> Floats:
        """A point on the body's axis in each row: the nose at 0.5, the base of the tail at -0.5."""
        return self.point + share * self.length_px[:, None] * self.heading

    def attribute(self, name: str) -> Floats:
        """One of the tracks' attributes for each row; NaN where it is unknown."""
        values = self.tracks.attributes.get(name)
        return np.full(len(self.row), np.nan) if values is None else values[self.row].astype(float)

    def steps(self, values: Floats) -> Floats:
        """The change in some values over each step; 0 in a path's last row."""
        change = np.diff(values, axis=0, append=values[-1:])
        change[self.lasts] = 0
        return change

    def lengths(self, places: Floats) -> Floats:
        """The length of each step, given `place` or its image on the ground."""
        return np.hypot(*self.steps(places).T) * self.stretch

    def runs(self, holds: Bools) -> tuple[Ints, Ints]:
        """The first and the last row of each unbroken run in which something holds."""
        before, after = np.roll(holds, 1), np.roll(holds, -1)
        before[self.firsts] = after[self.lasts] = False
        return np.flatnonzero(holds & ~before), np.flatnonzero(holds & ~after)

    def total_until(self, amounts: Floats, path: Ints, time_s: Floats) -> Floats:
        """A running sum of amounts per step, read at any time. Differences within a path have meaning."""
        if not len(amounts):
            return np.zeros(time_s.shape)
        elapsed_s = np.cumsum(self.step_s) - self.step_s
        first, last = self.firsts[path], self.lasts[path]
        since_first_s = np.clip(time_s, self.time_s[first], self.time_s[last]) - self.time_s[first]
        return np.interp(elapsed_s[first] + since_first_s, elapsed_s, np.cumsum(amounts) - amounts)

    def rate(self, amounts: Floats, window_s: Floats | float = SPEED_WINDOW_S) -> Floats:
        """An amount per second around the middle of each step."""
        middle_s = self.time_s + self.step_s / 2
        start_s = np.maximum(middle_s - window_s / 2, self.time_s[self.firsts][self.path])
        end_s = np.minimum(middle_s + window_s / 2, self.time_s[self.lasts][self.path])
        gain = self.total_until(amounts, self.path, end_s) - self.total_until(amounts, self.path, start_s)
        return gain / np.maximum(end_s - start_s, 1e-9)

    def _held(self, values: Floats) -> Floats:
        """Each NaN replaced by the last known value of its path, or else by the first."""
        known = np.append(np.flatnonzero(~np.isnan(values)), len(values))
        rows = np.arange(len(values))
        earlier = known[np.searchsorted(known, rows, side="right") - 1]
        later = known[np.searchsorted(known, rows)]
        source = np.where((earlier <= rows) & (earlier >= self.firsts[self.path]), earlier, later)
        return np.where(source <= self.lasts[self.path], np.append(values, np.nan)[source], np.nan)


def paths_of(
    tracks: Tracks, timeline: Timeline, layout: Layout, zero_s: Mapping[int, float] | None = None
) -> Iterator[Paths]:
    """All tracks in order of id. There is always a batch, even if it is empty.

    `zero_s` gives by id the moment from which a track's time counts, if not from the first frame.
    """
    view, unfilmed = _view(tracks, layout), timeline.pauses
    batch: list[Ints] = []
    row_count = 0
    for rows in tracks.rows_by_id().values():
        if row_count >= BATCH_ROWS:
            yield _paths(batch, tracks, timeline, layout, view, zero_s or {})
            batch, row_count = [], 0
        frame = tracks.frame[rows]
        skips = np.diff(np.searchsorted(unfilmed, frame)) > 0
        batch += np.split(rows, breaks(frame, timeline.time_s(frame), tracks.box[rows], skips, view))
        row_count += len(rows)
    yield _paths(batch, tracks, timeline, layout, view, zero_s or {})


def _view(tracks: Tracks, layout: Layout) -> Floats:
    if layout.picture_size or not len(tracks):
        return np.array([0, 0, *(layout.picture_size or (0, 0))], float)
    far = [(tracks.box[:, axis] + tracks.box[:, axis + 2]).max() for axis in (0, 1)]
    return np.array([*tracks.box[:, :2].min(axis=0), *far], float)


def _paths(
    batch: list[Ints],
    tracks: Tracks,
    timeline: Timeline,
    layout: Layout,
    view: Floats,
    zero_s: Mapping[int, float],
) -> Paths:
    row, starts = np.concatenate([np.zeros(0, int), *batch]), np.cumsum([0, *map(len, batch)])
    ids, frame = tracks.id[row[starts[:-1]]], tracks.frame[row]
    time_s = timeline.time_s(frame) - np.repeat([zero_s.get(id, 0.0) for id in ids.tolist()], np.diff(starts))
    is_seen = ~tracks.is_unseen[row]
    body, camera = (_points(tracks, name, row) for name in ("body", "camera"))
    point, place, stretch = np.empty((len(row), 2)), np.empty((len(row), 2)), np.empty(len(row))
    size_px, width_px, stride_px = np.empty((3, len(batch)))
    for path, own in enumerate(map(slice, starts[:-1], starts[1:])):
        box = tracks.box[row[own]].astype(float)
        if layout.anchor != "body" or np.isnan(body[own]).all():
            box = untruncated(time_s[own], box, layout.picture_size)
            anchors = layout.anchors(box)
        else:
            # Where the body is not known it keeps its offset from the box, so that the path has no jump.
            anchors = centres(box) + _filled(time_s[own], body[own] - centres(box))
        anchors = anchors - _filled(time_s[own], camera[own])
        width_px[path], size_px[path] = np.median(np.sort(box[:, 2:], axis=1), axis=0)
        found = resampled(time_s[own], anchors, is_seen[own], size_px[path])
        point[own], place[own], stretch[own], stride_px[path] = found
    return Paths(
        tracks, view, ids, size_px, width_px, stride_px, starts, row, frame, time_s, point, place, stretch
    )


def _points(tracks: Tracks, name: str, rows: Ints) -> Floats:
    """The attributes NAME_x and NAME_y of some rows, shape (rows, 2)."""
    if f"{name}_x" not in tracks.attributes:
        return np.full((len(rows), 2), np.nan)
    return np.column_stack([tracks.attribute(f"{name}_{axis}")[rows] for axis in "xy"])


def _filled(time_s: Floats, offsets: Floats) -> Floats:
    """Offsets of shape (rows, 2), with those that are unknown interpolated; 0 if all are."""
    is_known = ~np.isnan(offsets).any(axis=1)
    if not is_known.any():
        return np.zeros_like(offsets)
    return np.column_stack([np.interp(time_s, time_s[is_known], each) for each in offsets[is_known].T])
