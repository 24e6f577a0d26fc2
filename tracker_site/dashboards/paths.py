"""Trajectories, thinned to what a plot can show."""

from itertools import pairwise
from typing import Any

import numpy as np

from tracking.core.boxes import centres
from tracking.core.tracks import Tracks

_MOST_POINTS = 15_000


def thinned_paths(tracks: Tracks) -> list[dict[str, Any]]:
    """For each unbroken stretch of a track: its id, and some frames and centres, both ends included."""
    if not len(tracks):
        return []
    order = np.argsort(tracks.id, kind="stable")
    ids, frames = tracks.id[order], tracks.frame[order]
    starts = np.append(True, (np.diff(ids) != 0) | (np.diff(frames) != 1))
    stride = -(-len(tracks) // _MOST_POINTS)
    kept = np.flatnonzero(starts | np.roll(starts, -1) | (frames % stride == 0))
    x, y = centres(tracks.box[order[kept]]).round(1).T.tolist()
    kept_ids, kept_frames = ids[kept].tolist(), frames[kept].tolist()
    cuts = [*np.flatnonzero(starts[kept]).tolist(), len(kept)]
    return [
        {"id": kept_ids[start], "frames": kept_frames[start:end], "x": x[start:end], "y": y[start:end]}
        for start, end in pairwise(cuts)
    ]
