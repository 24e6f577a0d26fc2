"""Bars and posts, found as the places that lie between two pieces again and again.

The paper bridges them with one wide window, which also joins all who walk side by side. Nor could the
coherence test do it: the piece between two bars stands still while its object drives past.
"""

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene

_MOST_CELLS = 1024
_BRIEF_S = 0.2
"""A gap that is seen for no longer says nothing about whether things pass behind it."""
_LEAST_CUT = 0.2
"""A detector bridges a thin bar in most frames, but not in all."""
_PASSING = 0.06
"""How much the share of an object on one side of a barrier varies, at least, as it passes."""


def across_barrier(pairs: Ints, detections: Detections, scene: Scene) -> Bools:
    """Which pairs of nearby detections face each other across a fixed barrier.

    Two who stand still also leave a lasting gap, but no area passes from one side of it to the other.
    """
    a, b = detections.box[pairs[:, 0]], detections.box[pairs[:, 1]]
    near = np.maximum(a[:, :2], b[:, :2])
    far = np.minimum(a[:, :2] + a[:, 2:], b[:, :2] + b[:, 2:])
    facing = (near >= far).sum(axis=1) == 1
    gaps = np.c_[np.minimum(near, far), np.abs(far - near)][facing]
    area_a, area_b = detections.area[pairs].T
    a_is_first = ((near >= far) & (a[:, :2] < b[:, :2])).any(axis=1)
    share = (np.where(a_is_first, area_a, area_b) / (area_a + area_b + 1e-6))[facing]

    cell_px = max(1.0, max(scene.width, scene.height) / _MOST_CELLS)
    size = np.array([scene.width, scene.height])
    x, y = (centres(gaps).clip(0, size) / cell_px).astype(int).T

    def at_gaps(boxes: Floats, weights: Floats | float = 1.0) -> Floats:
        corners = np.c_[boxes[:, :2], boxes[:, :2] + boxes[:, 2:]].clip(0, np.tile(size, 2))
        return _tally(np.rint(corners / cell_px).astype(int), weights, (size / cell_px).astype(int) + 2)[y, x]

    between = at_gaps(gaps)
    mean, square = (at_gaps(gaps, share**power) / np.maximum(between, 1) for power in (1, 2))
    inside, is_brief = at_gaps(detections.box), between <= max(2, _BRIEF_S * scene.fps)
    passing = (square - mean**2 > _PASSING**2) & (between > _LEAST_CUT * inside)
    facing[facing] = np.where(is_brief, between > inside, passing)
    return facing


def _tally(corners: Ints, weights: Floats | float, cells: Ints) -> Floats:
    """For each cell, the summed weight of the rectangles that cover it."""
    left, top, right, bottom = corners.T
    steps = np.zeros(cells[::-1])
    for y, x, sign in ((top, left, 1), (top, right, -1), (bottom, left, -1), (bottom, right, 1)):
        np.add.at(steps, (y, x), sign * weights)
    return steps.cumsum(axis=0).cumsum(axis=1)
