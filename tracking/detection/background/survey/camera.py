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
    if not _never_returns(samples) or _share_a_floor(samples):
        return False
    return sum(_moves_as_one(*pair) for pair in pairs if len(pair) == 2) > len(pairs) / 3


def _share_a_floor(samples: Planes) -> bool:
    """Whether most of them show the landmarks of their median. In a single one, a crowd hides the floor."""
    marks = landmarks(median(samples).y)
    return bool(
        len(marks) and np.median([find_shift(luma, marks).misfit for luma in samples.y[::4]]) < MATCHED
    )


def _moves_as_one(before: Bytes, after: Bytes) -> bool:
    """Whether most corners, from all over the picture, move by one homography, or are lost altogether."""
    corners = cv2.goodFeaturesToTrack(before, 200, 0.01, min(before.shape) / 20)
    if corners is None or len(corners) < 8:
        return False
    moved, is_found, _ = cv2.calcOpticalFlowPyrLK(before, after, corners, corners.copy())
    if is_found.mean() < 0.5:
        return True
    homography = cv2.findHomography(corners, moved, cv2.RANSAC, 1.0)[0]
    if homography is None:
        return False
    together = cv2.perspectiveTransform(corners, homography)
    step, scatter = (np.median(np.linalg.norm(each - together, axis=2)) for each in (corners, moved))
    return bool(step > 2 * scatter + 0.2)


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
