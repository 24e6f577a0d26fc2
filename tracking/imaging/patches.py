"""Cutting the pixels of boxes out of a picture, for the descriptors."""

import numpy as np

from tracking.core.arrays import Bools, Ints
from tracking.core.compiled import kernel
from tracking.core.frames import Patches
from tracking.imaging.planes import Planes


@kernel()
def cut_patches(picture: Planes, background: Planes, rects: Ints, inside: Bools, margin: int) -> Patches:
    """The pixels of each rectangle and of a margin around it, as far as the picture goes."""
    height, width = picture.y.shape
    shape, start = np.empty((len(rects), 2), np.int64), np.zeros(len(rects) + 1, np.int64)
    for box in range(len(rects)):
        left, top, columns, rows = rects[box]
        shape[box, 0] = min(height, top + rows + margin) - max(0, top - margin)
        shape[box, 1] = min(width, left + columns + margin) - max(0, left - margin)
        start[box + 1] = start[box] + shape[box, 0] * shape[box, 1]
    pixels, behind = np.empty((start[-1], 3), np.uint8), np.empty((start[-1], 3), np.uint8)
    padded = np.zeros(start[-1], np.bool_)
    read = 0
    for box in range(len(rects)):
        left, top, columns, rows = rects[box]
        first_row, first_column = max(0, top - margin), max(0, left - margin)
        for row in range(first_row, first_row + shape[box, 0]):
            at = start[box] + (row - first_row) * shape[box, 1]
            for source, target in ((picture, pixels), (background, behind)):
                y, u, v = source.y[row], source.u[row // 2], source.v[row // 2]
                for step in range(shape[box, 1]):
                    x, to = np.uintp(first_column + step), np.uintp(at + step)
                    target[to, 0], target[to, 1], target[to, 2] = y[x], u[x >> 1], v[x >> 1]
            if top <= row < top + rows:
                for step in range(columns):
                    padded[np.uintp(at + left - first_column + step)] = inside[np.uintp(read + step)]
                read += columns
    return Patches(pixels, behind, padded, shape, start)


def joined(parts: list[Patches]) -> Patches:
    """The patches of several pictures as one batch."""
    pixels, behind, inside, shape, _ = (np.concatenate(field) for field in zip(*parts, strict=True))
    return Patches(pixels, behind, inside, shape, np.concatenate([[0], np.cumsum(shape.prod(axis=1))]))
