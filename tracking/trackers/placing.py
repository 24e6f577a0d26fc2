"""A box of its own for each member of a group."""

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import around, centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.trackers.slots import Slots


def place_members(slots: Slots, detections: Detections, scene: Scene) -> Floats:
    """Every slot's box: members between their own last and next boxes, and inside their group's."""
    box = slots.interpolated(slots.box, slots.lone)
    group = slots.box[slots.merged]
    size = np.minimum(box[slots.merged, 2:], group[:, 2:])
    slack = (group[:, 2:] - size) / 2
    offset = np.clip(centres(box[slots.merged]) - centres(group), -slack, slack)
    box[slots.merged] = around(centres(group) + offset, size)
    return slots.interpolated(box, slots.seen)
