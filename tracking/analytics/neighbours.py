"""Who was near whom, and who was merged with whom."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tracking.analytics.paths import BATCH_ROWS
from tracking.core.arrays import Floats, Ints
from tracking.core.compiled import kernel
from tracking.core.layout import Layout
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks


def frame_batches(tracks: Tracks) -> Iterator[slice]:
    """All rows, some whole frames at a time."""
    cuts = [*np.unique(np.searchsorted(tracks.frame, tracks.frame[::BATCH_ROWS])), len(tracks)]
    return map(slice, cuts[:-1], cuts[1:])


def nearest_neighbours(tracks: Tracks, layout: Layout) -> Floats:
    """Each row's distance to the nearest other object in its frame and arena; NaN when alone."""
    distance = np.empty(len(tracks), np.float32)
    for rows in frame_batches(tracks):
        own = tracks.select(rows)
        points = layout.anchors(own.box.astype(float))
        if layout.anchor == "body":
            body = np.column_stack([own.attribute("body_x"), own.attribute("body_y")])
            points = np.where(np.isnan(body), points, body)
        distance[rows] = _nearest(own.frame.astype(int), own.arena.astype(int), layout.in_units(points))
    return distance


def merges(tracks: Tracks, timeline: Timeline) -> pd.DataFrame:
    """One row per pair of tracks and unbroken spell in the same blob."""
    rows = np.flatnonzero(tracks.group)
    rows = rows[np.lexsort((tracks.group[rows], tracks.arena[rows], tracks.frame[rows]))]
    frame, ids = tracks.frame[rows].astype(int), tracks.id[rows]
    keys = np.stack([frame, tracks.arena[rows], tracks.group[rows]])
    blob = np.cumsum(np.diff(keys, prepend=-1).any(axis=0))
    spells = [np.zeros((4, 0), int)]
    for apart in range(1, np.bincount(blob).max(initial=0)):
        one = np.flatnonzero(blob[:-apart] == blob[apart:])
        spells.append(joined_spells(np.stack([ids[one], ids[one + apart], frame[one], frame[one]])))
    return spell_table(joined_spells(np.hstack(spells)), timeline)


def joined_spells(spells: Ints, lapse: int = 0) -> Ints:
    """Columns of id, other id, first and last frame. A pair's spells join across `lapse` frames."""
    spells = spells[:, np.lexsort(spells[2::-1])]
    begins = np.ones(spells.shape[1], bool)
    begins[1:] = np.diff(spells[:2]).any(axis=0) | (spells[2, 1:] > spells[3, :-1] + 1 + lapse)
    return np.vstack([spells[:3, begins], spells[3, np.roll(begins, -1)]])


def spell_table(spells: Ints, timeline: Timeline) -> pd.DataFrame:
    """The spells in order of time, with their starts and durations."""
    one_id, other_id, first, last = spells
    end_s = np.append(timeline.times_s, timeline.duration_s)[last]
    table = {"id": one_id, "other_id": other_id, "first_frame": first, "last_frame": last}
    times = {"start_s": timeline.time_s(first), "duration_s": end_s - timeline.time_s(first)}
    return pd.DataFrame(table | times).sort_values(["first_frame", "id", "other_id"], ignore_index=True)


@kernel()
def _nearest(frame: Ints, arena: Ints, points: Floats) -> Floats:
    """A sweep along x within each frame, which stops as soon as nothing nearer can follow."""
    squares = np.full(len(frame), np.inf)
    first = 0
    while first < len(frame):
        stop = np.searchsorted(frame, frame[first], side="right")
        order = first + np.argsort(points[first:stop, 0])
        for rank, i in enumerate(order):
            for way in (-1, 1):
                for other_rank in range(rank + way, len(order) if way > 0 else -1, way):
                    j = order[other_rank]
                    x, y = points[j, 0] - points[i, 0], points[j, 1] - points[i, 1]
                    if x * x >= squares[i]:
                        break
                    if arena[i] == arena[j] and x * x + y * y < squares[i]:
                        squares[i] = x * x + y * y
        first = stop
    return np.where(np.isinf(squares), np.nan, np.sqrt(squares))
