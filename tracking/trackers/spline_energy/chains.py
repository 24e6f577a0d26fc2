"""Neighbours in consecutive frames: the pairs of Eq. 4, and the first hypotheses."""

import numpy as np
from scipy.spatial import KDTree

from tracking.core.arrays import Bools, Floats, Ints

_GATE = 2.0
"""In sizes per frame."""


def neighbour_pairs(frame: Ints, points: Floats) -> tuple[Ints, Bools]:
    """Rows that are each other's nearest in consecutive frames, and whether no third comes close.

    Points are x, y and the log of the size.
    """
    size = np.exp(points[:, 2])
    apart = 10 * _GATE * size.max()
    tree = KDTree(np.column_stack([points[:, :2], frame * apart]))
    (ahead, later), (behind, earlier) = (
        tree.query(tree.data + np.array([0, 0, way * apart]), 2, distance_upper_bound=apart / 2)
        for way in (1, -1)
    )
    one = np.flatnonzero(ahead[:, 0] < _GATE * size)
    one = one[earlier[later[one, 0], 0] == one]
    other, step = later[one, 0], ahead[one, 0]
    alone = np.minimum(ahead[one, 1], behind[other, 1]) > np.maximum(2 * step, step + size[one] / 3)
    alike = np.abs(points[one, 2] - points[other, 2]) < 0.2
    return np.column_stack([one, other]), alone & alike
