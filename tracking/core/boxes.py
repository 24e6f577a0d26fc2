"""Geometry of boxes, held as rows of left, top, width, height. Arguments broadcast."""

import numpy as np

from tracking.core.arrays import Floats


def centres(boxes: Floats) -> Floats:
    """The x and y of each centre."""
    return boxes[..., :2] + boxes[..., 2:] / 2


def feet(boxes: Floats) -> Floats:
    """The middle of each bottom edge."""
    return boxes[..., :2] + boxes[..., 2:] * np.array([0.5, 1], boxes.dtype)


def areas(boxes: Floats) -> Floats:
    """Width times height."""
    return boxes[..., 2] * boxes[..., 3]


def around(points: Floats, sizes: Floats) -> Floats:
    """Boxes of the given widths and heights, centred on the points."""
    return np.concatenate(np.broadcast_arrays(points - sizes / 2, sizes), axis=-1)


def shared_areas(a: Floats, b: Floats) -> Floats:
    """The area that lies in both boxes."""
    near = np.maximum(a[..., :2], b[..., :2])
    far = np.minimum(a[..., :2] + a[..., 2:], b[..., :2] + b[..., 2:])
    return np.clip(far - near, 0, None).prod(axis=-1)


def iou(a: Floats, b: Floats) -> Floats:
    """Intersection over union."""
    shared = shared_areas(a, b)
    return shared / np.maximum(areas(a) + areas(b) - shared, 1e-9)


def hull(a: Floats, b: Floats) -> Floats:
    """The smallest box that holds both."""
    near = np.minimum(a[..., :2], b[..., :2])
    far = np.maximum(a[..., :2] + a[..., 2:], b[..., :2] + b[..., 2:])
    return np.concatenate([near, far - near], axis=-1)
