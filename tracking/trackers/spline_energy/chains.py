"""Neighbours in consecutive frames: the pairs of Eq. 4, the first hypotheses, and the length of a beat."""

import numpy as np
from scipy.spatial import KDTree

from tracking.core.arrays import Bools, Floats, Ints
from tracking.solvers.graphs import components

LEAST_FRAMES_PER_BEAT = 4
LONGEST_BEAT_S = 1.0
_REACH = 2.0
"""In sizes per frame."""
_LONGEST_SWERVE = 0.8
"""In sizes. A beat is the time in which all but the wildest tenth keep this close to their course."""


def neighbour_pairs(frame: Ints, points: Floats) -> tuple[Ints, Bools]:
    """Rows that are each other's nearest in consecutive frames, and whether no third comes close.

    Points are x, y and the log of the size.
    """
    size = np.exp(points[:, 2])
    apart = 10 * _REACH * size.max()
    tree = KDTree(np.column_stack([points[:, :2], frame * apart]))
    (ahead, later), (behind, earlier) = (
        tree.query(tree.data + np.array([0, 0, way * apart]), 2, distance_upper_bound=apart / 2)
        for way in (1, -1)
    )
    one = np.flatnonzero(ahead[:, 0] < _REACH * size)
    one = one[earlier[later[one, 0], 0] == one]
    other, step = later[one, 0], ahead[one, 0]
    alone = np.minimum(ahead[one, 1], behind[other, 1]) > np.maximum(2 * step, step + size[one] / 3)
    alike = np.abs(points[one, 2] - points[other, 2]) < 0.2
    return np.column_stack([one, other]), alone & alike


def chain_labels(pairs: Ints, count: int) -> Ints:
    """The chain of each row, when these pairs are linked."""
    return components(pairs, count)


def beat_s(chain: Ints, points: Floats, fps: float) -> float:
    """The longest time between knots at which a spline can still follow these chains."""
    order = np.argsort(chain, kind="stable")
    chain, points = chain[order], points[order]
    frames = max(LEAST_FRAMES_PER_BEAT, round(LONGEST_BEAT_S * fps))
    while frames > LEAST_FRAMES_PER_BEAT:
        middle = frames + np.flatnonzero(chain[: -2 * frames] == chain[2 * frames :])
        swerve = points[middle - frames, :2] - 2 * points[middle, :2] + points[middle + frames, :2]
        sizes = np.hypot(*swerve.T) / np.exp(points[middle, 2])
        if len(middle) and np.quantile(sizes, 0.9) < _LONGEST_SWERVE:
            break
        frames = max(LEAST_FRAMES_PER_BEAT, int(frames / 1.3))
    return frames / fps
