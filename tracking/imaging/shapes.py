"""Boxes as pixels."""

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.compiled import kernel
from tracking.imaging.planes import Size


def rectangles(boxes: Floats, size: Size) -> Ints:
    """The part of each box that lies in a picture, in whole pixels: one at least."""
    limit = np.array(size)
    near = np.clip(np.round(boxes[:, :2]), 0, limit - 1)
    far = np.clip(np.round(boxes[:, :2] + boxes[:, 2:]), near + 1, limit)
    return np.hstack([near, far - near]).astype(np.int64)


@kernel()
def ellipses(sizes: Ints) -> Bools:
    """The bitmaps of the ellipses that fill rectangles of these widths and heights, flat and in a row."""
    cells, at = np.empty((sizes[:, 0] * sizes[:, 1]).sum(), np.bool_), 0
    for columns, rows in sizes:
        across = ((2 * np.arange(columns) + 1) / columns - 1) ** 2
        for row in range(rows):
            reach = 1 - ((2 * row + 1) / rows - 1) ** 2
            for column in range(columns):
                cells[np.uintp(at + column)] = across[column] <= reach
            at += columns
    return cells
