"""When a track begins and ends, for an object that crosses the picture's edge."""

import numpy as np

from tracking.core.arrays import Bools, Floats
from tracking.core.boxes import areas
from tracking.core.scene import Scene
from tracking.trackers.assembly.slots import Slots

_LEAST_SHARE = 1 / 3
"""Of its usual area. With more, a line near the edge loses objects; with less, slivers misplace them."""


def at_edge(boxes: Floats, scene: Scene) -> Bools:
    """Whether each box may go on beyond the picture."""
    size = np.array([scene.width, scene.height], np.float32)
    margin = np.maximum(size / 400, 1)
    outside = (boxes[:, :2] < margin) | (boxes[:, :2] + boxes[:, 2:] > size - margin)
    return outside[:, 0] | outside[:, 1]


def within_picture(boxes: Floats, scene: Scene) -> Floats:
    """The boxes, cut to the picture, of which at least a pixel is left."""
    size = np.array([scene.width, scene.height], np.float32)
    near = np.clip(boxes[:, :2], 0, size - 1)
    return np.hstack([near, np.clip(boxes[:, :2] + boxes[:, 2:], near + 1, size) - near])


def in_view(slots: Slots, boxes: Floats, scene: Scene) -> Bools:
    """All slots but those at a track's ends where the edge leaves only a sliver of the object."""
    cut = at_edge(boxes, scene)
    area = areas(boxes)
    shown = ~cut | (area >= _LEAST_SHARE * slots.interpolated(area[:, None], ~cut)[:, 0])
    before, after = slots.anchors(shown)
    return shown | (before != after)
