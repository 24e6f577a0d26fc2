"""Boxes for the frames between those that the network was asked about."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import areas, centres, iou
from tracking.detection.neural.boxes import Boxes
from tracking.solvers.assignment import assign

_LEAST_IOU = 0.25
"""Between a box that kept its course and the next. Lower joins neighbours, and higher loses the fast."""


class Carried(NamedTuple):
    """Rows for every frame, in order. `nearest` is the row of the network's own that each comes from."""

    frame: Ints
    box: Floats
    probability: Floats
    nearest: Ints
    travel: Floats
    """How far from end to end its box could be followed through the scene, in the box's own sizes."""


def carried(frames: Sequence[int], found: Sequence[Boxes], camera: Floats) -> Carried:
    """The boxes of these rising frames, and evenly between each box and its match in the next of them.

    `camera` is how far the scene has moved in the picture, for each frame from the first, shape (frames, 2).
    """
    shift = np.pad(camera, ((0, 0), (0, 2)))
    whole = Boxes.joined(found)
    frame = np.repeat(frames, [len(each.box) for each in found])
    steady = whole.box - shift[frame - frames[0]]
    starts = np.searchsorted(frame, frames)
    rows_of = [np.arange(*span) for span in pairwise([*starts, len(frame)])]
    velocity = np.zeros_like(steady)
    origin = np.arange(len(frame))
    parts: list[tuple[Ints, Floats, Floats, Ints]] = [(frame, whole.box, whole.probability, origin.copy())]
    for (first, earlier), (last, later) in pairwise(zip(frames, rows_of, strict=True)):
        overlap = iou((steady[earlier] + velocity[earlier] * (last - first))[:, None], steady[later])
        weight = np.outer(whole.probability[earlier], whole.probability[later])
        a, b = assign((_LEAST_IOU - overlap) * weight)
        a, b = earlier[a], later[b]
        origin[b] = origin[a]
        step = (centres(steady[b]) - centres(steady[a])) / (last - first)
        velocity[b, :2] = np.where(velocity[a, :2].any(axis=1)[:, None], (step + velocity[a, :2]) / 2, step)
        for between in range(first + 1, last):
            share = (between - first) / (last - first)
            box = (1 - share) * steady[a] + share * steady[b] + shift[between - frames[0]]
            probability = (1 - share) * whole.probability[a] + share * whole.probability[b]
            parts.append((np.full(len(a), between), box, probability, a if share <= 0.5 else b))
    way = np.linalg.norm(centres(steady) - centres(steady[origin]), axis=1)
    travel = np.zeros(len(frame))
    np.maximum.at(travel, origin, way / np.sqrt(np.maximum(areas(steady), areas(steady[origin]))))
    number, box, probability, nearest = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(number, kind="stable")
    return Carried(
        number[order], box[order], probability[order], nearest[order], travel[origin[nearest[order]]]
    )
