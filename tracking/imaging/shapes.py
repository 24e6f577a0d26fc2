"""Boxes as pixels."""

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.imaging.planes import Size


def rectangles(boxes: Floats, size: Size) -> Ints:
    """The part of each box that lies in a picture, in whole pixels: one at least."""
    limit = np.array(size)
    near = np.clip(np.round(boxes[:, :2]), 0, limit - 1)
    far = np.clip(np.round(boxes[:, :2] + boxes[:, 2:]), near + 1, limit)
    return np.hstack([near, far - near]).astype(np.int64)


def ellipse(rows: int, columns: int) -> Bools:
    """The bitmap of the ellipse that fills a rectangle."""
    down, across = ((2 * np.arange(length) + 1) / length - 1 for length in (rows, columns))
    return across**2 <= 1 - down[:, None] ** 2
