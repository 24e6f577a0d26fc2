"""Which arena each track is in, and when the trial there begins and ends."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tracking.analytics.outlines import signed_distance
from tracking.core.boxes import centres
from tracking.core.layout import Layout, Trial
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks

_PASSING_SHARE = 0.1
"""A track that lasts less than this share of its arena's longest, such as a hand, starts no trial."""


@dataclass(frozen=True, eq=False)
class Trials:
    """Tracks within their trials. Without a trial in the layout, that is all of them."""

    tracks: Tracks
    """Where the run had no arenas, the layout's walls number them."""
    wall: dict[int, int]
    """By id, the place in the layout of the wall around the track, if there is one."""
    start_s: dict[int, float]
    """By id, when the trial starts in the track's arena, in the video's time."""


def trials_of(tracks: Tracks, timeline: Timeline, layout: Layout) -> Trials:
    """A trial starts at its wall's time, or else the layout's, or else with the first animal in the arena."""
    trial, homes = layout.trial or Trial(), _homes(tracks, timeline, layout)
    if layout.walls and not tracks.arena.any():
        homes["arena"] = homes["wall"] + 1
        tracks = replace(tracks, arena=homes["arena"].to_numpy(np.int16)[homes.index.searchsorted(tracks.id)])
    arenas = [homes["arena"], homes["wall"]]
    stays = homes["duration_s"] >= _PASSING_SHARE * homes["duration_s"].groupby(arenas).transform("max")
    start_s = homes["first_s"].where(stays).groupby(arenas).transform("min")
    if trial.start_s is not None:
        start_s[:] = trial.start_s
    if layout.trial:
        given_s = homes["wall"].map(dict(enumerate(wall.start_s for wall in layout.walls))).astype(float)
        start_s = given_s.fillna(start_s)
        since_s = timeline.time_s(tracks.frame) - start_s.to_numpy()[homes.index.searchsorted(tracks.id)]
        tracks = tracks.select((since_s > -1e-6) & (since_s < (trial.length_s or np.inf) + 1e-6))
    ids = homes.index.tolist()
    walls = {track: wall for track, wall in zip(ids, homes["wall"], strict=True) if wall >= 0}
    return Trials(tracks, walls, dict(zip(ids, start_s, strict=True)))


def _homes(tracks: Tracks, timeline: Timeline, layout: Layout) -> pd.DataFrame:
    """By rising id: the arena, the wall or -1, when the track was first seen inside it, and its duration."""
    rows_by_id = tracks.rows_by_id()
    walls = np.full(len(rows_by_id), -1)
    if layout.walls and rows_by_id:
        middles = np.array([np.median(centres(tracks.box[rows]), axis=0) for rows in rows_by_id.values()])
        outside_by = np.array([signed_distance(middles, [wall]) for wall in layout.walls])
        sizes = [np.median(tracks.box[rows, 2:]) for rows in rows_by_id.values()]
        walls = np.where(outside_by.min(axis=0) < sizes, outside_by.argmin(axis=0), -1)
    homes, is_seen = [], ~tracks.is_unseen
    for rows, wall in zip(rows_by_id.values(), walls, strict=True):
        is_there = is_seen[rows]
        if wall >= 0:
            is_there &= signed_distance(centres(tracks.box[rows]), [layout.walls[wall]]) <= 0
        first_s, last_s = timeline.time_s(tracks.frame[rows[[int(is_there.argmax()), -1]]])
        homes.append((tracks.arena[rows[0]], wall, first_s, last_s - first_s))
    columns = {"arena": int, "wall": int, "first_s": float, "duration_s": float}
    return pd.DataFrame(homes, pd.Index(rows_by_id, dtype=np.int64), list(columns)).astype(columns)
