"""Telling a camera that moves from one that shakes, or was bumped."""

import cv2
import numpy as np

from tracking.imaging.lighting import relit
from tracking.imaging.planes import Planes
from tracking.imaging.stabilising import MATCHED, find_shift, landmarks

_SHAKE = 0.03
_BUMPS = 2
_GRAIN = (5, 5)
"""Pixels averaged before pictures are compared, so that a sensor's noise is no change of view."""


def camera_moves(samples: Planes) -> bool:
    """Whether the view keeps changing over these samples, which are in order of time."""
    return len(samples.y) >= 8 and (_drifts(samples) or _never_returns(samples))


def _drifts(samples: Planes) -> bool:
    """Follow the view from sample to sample. Bumps aside, does it stray further than a shake would?"""
    marks, steps = landmarks(samples.y[0]), []
    for luma in samples.y[1:]:
        shift = find_shift(luma, marks)
        if shift.misfit >= MATCHED or max(abs(shift.x), abs(shift.y)) > 2 or not len(marks):
            marks = landmarks(luma)
            steps.append((shift.x, shift.y) if shift.misfit < 0.8 * MATCHED else (0, 0))
    if len(steps) <= _BUMPS:
        return False
    moves = np.array(steps)
    smooth = moves.copy()
    smooth[np.argsort(np.abs(moves).sum(axis=1))[-_BUMPS:]] = 0
    strayed = min(np.ptp(path.cumsum(axis=0), axis=0).max() for path in (moves, smooth))
    return bool(strayed > _SHAKE * max(samples.size))


def _never_returns(samples: Planes) -> bool:
    """A fast pan, a zoom or a drive: samples a while apart share no landmarks, and few of their pixels."""
    lag = len(samples.y) // 8
    apart = []
    for index in range(0, len(samples.y) - lag, lag):
        before, after = samples.at(index), samples.at(index + lag)
        changed = cv2.absdiff(*(cv2.blur(y, _GRAIN) for y in (relit(after, before, (1, 1)).y, before.y))) > 10
        apart.append(changed.mean() > 0.2 and find_shift(after.y, landmarks(before.y)).misfit >= MATCHED)
    return bool(np.mean(apart) > 0.7)
