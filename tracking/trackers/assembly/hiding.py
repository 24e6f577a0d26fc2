"""With a known count: where an object waits while it is out of sight."""

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import areas, around, centres
from tracking.core.scene import Scene
from tracking.trackers.assembly.edges import within_picture
from tracking.trackers.assembly.slots import Slots

_MISS_S, _MISS_FRAMES = 1.0, 3
"""A gap within either is the detector's miss, across which the object is moved evenly."""
_APPROACH_S = 2.0
"""How far back an object is looked for as it was before it began to go under cover."""
_WHOLE = 0.8
"""The share of its usual area from which all of an object shows."""


def hidden_slots(slots: Slots, scene: Scene) -> Bools:
    """The slots in gaps that are too long for a miss, and before or after all sightings."""
    before, after = slots.anchors(slots.seen)
    length = np.where(before == after, np.abs(np.arange(len(before)) - before), after - before - 1)
    return ~slots.seen & (length > max(_MISS_S * scene.fps, _MISS_FRAMES))


def waiting_boxes(slots: Slots, hidden: Bools, box: Floats, scene: Scene) -> Floats:
    """The boxes of the hidden slots: where the object went in or, before it was ever seen, came out."""
    waiting = np.flatnonzero(hidden)
    anchor = slots.anchors(slots.seen)[0][waiting]
    doors, which = np.unique(np.c_[anchor, np.sign(anchor - waiting)], axis=0, return_inverse=True)
    area = areas(box)
    paths, begins = np.unique(slots.path[slots.seen], return_index=True)
    usual = dict(zip(paths.tolist(), map(np.median, np.split(area[slots.seen], begins[1:])), strict=True))
    steps = np.arange(max(round(_APPROACH_S * scene.fps), 2))
    places = np.empty((len(doors), 4), np.float32)
    for index, (door, direction) in enumerate(doors):
        approach = (door + steps * direction).clip(0, len(box) - 1)
        approach = approach[slots.seen[approach] & (slots.path[approach] == slots.path[door])]
        places[index] = _under_cover(box, approach, area[approach] / usual[slots.path[door]])
    return within_picture(places, scene)[which]


def _under_cover(box: Floats, approach: Ints, shown: Floats) -> Floats:
    """The whole body just beyond its last sliver. One that vanished whole stays where it was.

    `approach` are the slots from the last sighting backwards, and `shown` their shares of the usual area.
    """
    last, whole = box[approach[0]], box[approach[np.argmax(shown >= _WHOLE)]]
    way = centres(last) - centres(whole)
    onwards = way / max(float(np.linalg.norm(way)), 1e-6)
    return around(centres(last) + onwards * np.maximum(whole[2:] - last[2:], 0) / 2, whole[2:])
