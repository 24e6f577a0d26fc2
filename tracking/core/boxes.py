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
    # One axis at a time, since NumPy is slow along a last axis of two.
    across, down = (
        np.minimum(a[..., axis] + a[..., axis + 2], b[..., axis] + b[..., axis + 2])
        - np.maximum(a[..., axis], b[..., axis])
        for axis in (0, 1)
    )
    return np.maximum(across, 0) * np.maximum(down, 0)


def iou(a: Floats, b: Floats) -> Floats:
    """Intersection over union."""
    shared = shared_areas(a, b)
    return shared / np.maximum(areas(a) + areas(b) - shared, 1e-9)


def hull(a: Floats, b: Floats) -> Floats:
    """The smallest box that holds both."""
    near = np.minimum(a[..., :2], b[..., :2])
    far = np.maximum(a[..., :2] + a[..., 2:], b[..., :2] + b[..., 2:])
    return np.concatenate([near, far - near], axis=-1)
