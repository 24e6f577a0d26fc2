"""The size that each object has, whatever shows of it in one frame."""

import numpy as np
from scipy.ndimage import median_filter

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import centres
from tracking.core.scene import Scene
from tracking.models.occlusion import near_occluder
from tracking.models.perspective import fit_perspective
from tracking.trackers.assembly.edges import at_edge
from tracking.trackers.assembly.slots import Slots

_MEMORY_S = 6.0
_SAMPLES = 20_000
_TOLERANCE = np.log(np.array([1.6, 1.2], np.float32))
"""How far width and height may be from the usual. Strides and swinging arms change the width."""


def usual_sizes(slots: Slots, points: Floats, scene: Scene) -> tuple[Floats, Bools]:
    """Each slot's width and height if the object stood at its point, and whether its own box agrees.

    The size is a running median of the boxes in which the object is alone and in plain view,
    carried to other places by the scene's perspective.
    """
    whole = slots.lone & ~at_edge(slots.box, scene)
    clear = whole & ~near_occluder(slots.box, scene)
    clear |= whole & (np.bincount(slots.path, clear) < 3)[slots.path]
    # A few lone frames in a life spent in company are likelier a miscount than a good look.
    glimpsed = np.bincount(slots.path, slots.lone) < np.minimum(0.05 * np.bincount(slots.path), scene.fps / 2)
    clear &= ~glimpsed[slots.path]
    if not clear.any():
        return slots.interpolated(slots.box[:, 2:], slots.seen), slots.lone
    log_size = np.log(np.maximum(slots.box[:, 2:], 1e-3))
    scale = log_scale(slots, log_size[:, 1], clear, points, scene)[:, None]
    log_size -= scale
    usual = np.broadcast_to(np.median(log_size[_sample(clear)], axis=0), log_size.shape).copy()
    # One never seen whole is at least as large as the part that showed.
    partial = np.flatnonzero(slots.lone & (~glimpsed & (np.bincount(slots.path, clear) == 0))[slots.path])
    shown = np.full((slots.path.max() + 1, 2), -np.inf, np.float32)
    np.maximum.at(shown, slots.path[partial], log_size[partial])
    usual = np.maximum(usual, shown[slots.path])
    known = np.flatnonzero(clear)
    for rows in np.split(known, np.flatnonzero(np.diff(slots.path[known])) + 1):
        window = min(int(_MEMORY_S * scene.fps), len(rows)) | 1
        for axis in range(2):
            usual[rows, axis] = median_filter(log_size[rows, axis], window, mode="mirror")
    usual = slots.interpolated(usual, clear)
    return np.exp(usual + scale), slots.lone & (np.abs(log_size - usual) < _TOLERANCE).all(axis=1)


def log_scale(slots: Slots, log_size: Floats, clear: Bools, points: Floats, scene: Scene) -> Floats:
    """How perspective enlarges an object at each point, learnt from the sizes of the clear slots."""
    some = _sample(clear)
    if not len(some):
        return np.zeros(len(points), np.float32)
    weight = np.full(len(some), min(1.0, 10 * scene.fps / clear.sum() * len(some)))
    return fit_perspective(log_size[some], centres(slots.box[some]), slots.path[some], weight, scene)(points)


def _sample(chosen: Bools) -> Ints:
    return np.flatnonzero(chosen)[:: chosen.sum() // _SAMPLES + 1]
