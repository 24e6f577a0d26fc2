"""Telling a camera that moves from one that shakes, or was bumped."""

from collections.abc import Sequence

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.imaging.lighting import relit
from tracking.imaging.median import median
from tracking.imaging.planes import Planes
from tracking.imaging.stabilising import MATCHED, find_shift, landmarks

_SHAKE = 0.03
_BUMPS = 2
_GRAIN = (5, 5)
"""Pixels averaged before pictures are compared, so that a sensor's noise is no change of view."""


def camera_moves(samples: Planes, pairs: Sequence[Bytes]) -> bool:
    """Whether the view keeps changing over these samples, which are in order of time.

    `pairs` are stacks of two grey pictures, a moment apart. They tell a crowd or a swarm, which changes
    much of the picture too, from a camera: only that moves everything together.
    """
    if len(samples.y) < 8:
        return False
    if _drifts(samples):
        return True
    if not _never_returns(samples):
        return False
    step = np.quantile([0, *(_common_step(*pair) for pair in pairs if len(pair) == 2)], 2 / 3)
    return bool(step > _SHAKE / 3 * max(samples.size) or (step > 0 and not _share_a_floor(samples)))


def _share_a_floor(samples: Planes) -> bool:
    """Whether most of them show the landmarks of their median. In a single one, a crowd hides the floor."""
    marks = landmarks(median(samples).y)
    return bool(
        len(marks) and np.median([find_shift(luma, marks).misfit for luma in samples.y[::4]]) < MATCHED
    )


def _common_step(before: Bytes, after: Bytes) -> float:
    """How far corners all over the picture move by one homography, in pixels; 0 if each goes its own way."""
    corners = cv2.goodFeaturesToTrack(before, 200, 0.01, min(before.shape) / 20)
    if corners is None or len(corners) < 8:
        return 0.0
    shift, clarity = cv2.phaseCorrelate(before.astype(np.float32), after.astype(np.float32))
    guess = corners + np.array(shift, np.float32) * (clarity > 0.3)
    moved = cv2.calcOpticalFlowPyrLK(before, after, corners, guess, flags=cv2.OPTFLOW_USE_INITIAL_FLOW)[0]
    homography = cv2.findHomography(corners, moved, cv2.RANSAC, 1.0)[0]
    if homography is None:
        return 0.0
    together = cv2.perspectiveTransform(corners, homography)
    step, scatter = (np.median(np.linalg.norm(each - together, axis=2)) for each in (corners, moved))
    return float(step) if step > 2 * scatter + 0.2 else 0.0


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
