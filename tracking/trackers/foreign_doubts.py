"""Doubts about another tool's tracks, which mark no merges and leave their gaps empty."""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.boxes import iou
from tracking.core.result import Doubt
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.doubts import doubts_of, gap_doubt

_LEAST_IOU = 0.1
"""Boxes that overlap less only brush past each other."""
_LEAST_GAP_S = 0.25
"""A pose estimator drops single frames all the time, and nobody is mistaken in so short a while."""


def foreign_doubts(tracks: Tracks, scene: Scene) -> tuple[Doubt, ...]:
    """The usual doubts, most doubtful first. Boxes that overlap are a merge, and missing frames a gap."""
    doubts = [*doubts_of(tracks if tracks.group.any() else replace(tracks, group=_contacts(tracks)), scene)]
    for id, rows in tracks.rows_by_id().items():
        frames = tracks.frame[rows]
        steps = np.diff(frames)
        for at in np.flatnonzero(steps - np.median(steps) >= _LEAST_GAP_S * scene.fps) if len(steps) else ():
            doubts.append(gap_doubt(id, int(frames[at]) + 1, int(frames[at + 1]) - 1, scene))
    return tuple(sorted(doubts, key=lambda doubt: (-doubt.doubt, doubt.first_frame)))


def _contacts(tracks: Tracks) -> Ints:
    """A group's number for each row, while two boxes overlap each other more than any third; else 0."""
    a, b = overlapping_pairs(tracks.frame, tracks.box, tracks.frame, tracks.box)
    overlap = iou(tracks.box[a], tracks.box[b]) * (a != b)
    order = np.argsort(overlap)[np.count_nonzero(overlap < _LEAST_IOU) :]
    rows = np.arange(len(tracks))
    partner = rows.copy()
    partner[a[order]] = b[order]  # The last that is written, and so the closest, stays.
    first = np.flatnonzero((partner > rows) & (partner[partner] == rows))
    pairs = np.column_stack([tracks.id[first], tracks.id[partner[first]], tracks.frame[first]])
    order = np.lexsort(pairs.T[::-1])
    begins = (np.diff(pairs[order], axis=0, prepend=-2) != [0, 0, 1]).any(axis=1)
    group = np.zeros(len(tracks), np.int32)
    group[first[order]] = group[partner[first[order]]] = np.cumsum(begins)
    return group
