"""A network's boxes in one picture, and how several of one object become one."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import areas, centres, hull, iou, shared_areas
from tracking.detection.neural.classes import DRIVEN, RIDDEN

_SAME_IOU = 0.6
"""Boxes that overlap more are one object's. Lower loses people in crowds, and higher leaves doubles."""
_ABOARD = 0.9
"""The share of a passenger's box that lies within the vehicle's."""


class Boxes(NamedTuple):
    """Boxes of shape (rows, 4), the probability of each, and the number of its class."""

    box: Floats
    probability: Floats
    label: Ints

    @classmethod
    def joined(cls, parts: Iterable["Boxes"]) -> "Boxes":
        """All the parts' rows."""
        none = cls(np.zeros((0, 4)), np.zeros(0), np.zeros(0, int))
        return cls._make(map(np.concatenate, zip(none, *parts, strict=True)))

    def select(self, rows: Ints | Bools) -> "Boxes":
        """Some of the rows."""
        return Boxes._make(column[rows] for column in self)


def without_doubles(found: Boxes) -> Boxes:
    """Non-maximum suppression across classes, with each box that stays averaged over those it suppressed."""
    kept = np.array(cv2.dnn.NMSBoxes(found.box.tolist(), found.probability.tolist(), 0, _SAME_IOU), int)
    if not len(kept):
        return found.select(kept)
    nearest = iou(found.box[:, None], found.box[kept]).argmax(axis=1)
    weight = (nearest == np.arange(len(kept))[:, None]) * found.probability**2
    return found.select(kept)._replace(box=weight @ found.box / weight.sum(axis=1, keepdims=True))


def with_riders_mounted(found: Boxes, classes: Sequence[str]) -> Boxes:
    """A cycle and the person on it become one cycle, and whoever shows in a vehicle's window is left out."""
    names = np.array(classes)[found.label]
    people = np.flatnonzero(names == "person")
    cycles, vehicles = (np.flatnonzero(np.isin(names, list(kinds))) for kinds in (RIDDEN, DRIVEN))
    box, probability, is_kept = found.box.copy(), found.probability.copy(), np.ones(len(names), bool)
    is_kept[people] = ~_is_aboard(box[people, None], box[vehicles[probability[vehicles] > 0.5]]).any(axis=1)
    for cycle in cycles[np.argsort(-probability[cycles])]:
        riders = people[is_kept[people] & _rides(box[people], box[cycle])]
        if len(riders):
            rider = riders[iou(box[riders], box[cycle]).argmax()]
            box[cycle], probability[cycle] = hull(box[cycle], box[rider]), probability[[cycle, rider]].max()
            is_kept[rider] = False
    return Boxes(box, probability, found.label).select(is_kept)


def _rides(person: Floats, cycle: Floats) -> Bools:
    """A rider is over the cycle's middle, rises above it, and has feet between its top and the ground."""
    across = np.abs(centres(person)[:, 0] - centres(cycle)[0]) / cycle[2]
    head, feet = ((edge - cycle[1]) / cycle[3] for edge in (person[:, 1], person[:, 1] + person[:, 3]))
    return (across < 0.35) & (head < 0) & (head > -1.5) & (feet > 0.25) & (feet < 1.05)


def _is_aboard(person: Floats, vehicle: Floats) -> Bools:
    """Someone who walks in front of a vehicle reaches down to its wheels, and a passenger does not."""
    feet = (person[..., 1] + person[..., 3] - vehicle[:, 1]) / vehicle[:, 3]
    return (shared_areas(person, vehicle) > _ABOARD * areas(person)) & (feet < 0.7)
