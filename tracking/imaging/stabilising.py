"""How far a picture has shifted against another, judged by edges from all over it."""

from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Ints
from tracking.core.compiled import inner, kernel
from tracking.imaging.planes import Planes

MATCHED = 0.5
"""Pictures of one view have a lower misfit."""
_GRID = 20
_LEAST_EDGE = 16
_LEAST_LANDMARKS = 30
_LEAST_SPREAD = 0.15
_REACH = 0.04


class Shift(NamedTuple):
    """Where the landmarks were found, in pixels to the right and down."""

    x: int
    y: int
    misfit: float
    """From 0, if all landmarks are there, to 1."""


def landmarks(luma: Bytes) -> Ints:
    """The sharpest edge in each cell of a grid: row, column, step across, step down. None on a plain floor.

    Every cell has one vote and they must lie all over the picture, so no object can pass for the scene.
    """
    rows, columns = ((length - 2) // _GRID for length in luma.shape)
    if not rows * columns:
        return np.empty((0, 4), np.int64)
    across, down = (cv2.Sobel(luma, cv2.CV_16S, dx, 1 - dx, ksize=1) for dx in (1, 0))
    strength = (np.abs(across) + np.abs(down))[1 : 1 + rows * _GRID, 1 : 1 + columns * _GRID]
    cells = strength.reshape(_GRID, rows, _GRID, columns).swapaxes(1, 2).reshape(_GRID**2, -1)
    cell = np.flatnonzero(cells.max(axis=1) >= max(_LEAST_EDGE, 6 * np.median(strength[::8, ::8])))
    if len(cell) < _LEAST_LANDMARKS:
        return np.empty((0, 4), np.int64)
    best = cells[cell].argmax(axis=1)
    row, column = 1 + cell // _GRID * rows + best // columns, 1 + cell % _GRID * columns + best % columns
    if min(row.std() / luma.shape[0], column.std() / luma.shape[1]) < _LEAST_SPREAD:
        return np.empty((0, 4), np.int64)
    found = np.column_stack([row, column, across[row, column], down[row, column]])
    return found[np.random.default_rng(0).permutation(len(found))]


@kernel()
def find_shift(luma: Bytes, marks: Ints) -> Shift:
    """The shift that fits best, searched outwards from none. It is none unless another is clearly better."""
    if len(marks) == 0:
        return Shift(0, 0, 0.0)
    unmoved = _misfit(luma, marks, 0, 0)
    best, ring_of_best = Shift(0, 0, unmoved), 0
    for ring in range(1, int(_REACH * max(luma.shape)) + 2):
        if best.misfit < 0.8 * MATCHED and ring > ring_of_best + 1:
            break
        for y in range(-ring, ring + 1):
            for x in range(-ring, ring + 1, 1 if abs(y) == ring else 2 * ring):
                if _misfit(luma, marks[:_LEAST_LANDMARKS], x, y) < min(best.misfit, MATCHED) + 0.15:
                    misfit = _misfit(luma, marks, x, y)
                    if misfit < best.misfit:
                        best, ring_of_best = Shift(x, y, misfit), ring
    return best if best.misfit < min(MATCHED, 0.85 * unmoved) else Shift(0, 0, unmoved)


@inner()
def _misfit(luma: Bytes, marks: Ints, x: int, y: int) -> float:
    height, width = luma.shape
    total = 0.0
    for mark in range(len(marks)):
        row = min(max(marks[mark, 0] + y, 1), height - 2)
        column = min(max(marks[mark, 1] + x, 1), width - 2)
        across = np.int64(luma[row, column + 1]) - np.int64(luma[row, column - 1])
        down = np.int64(luma[row + 1, column]) - np.int64(luma[row - 1, column])
        apart = abs(across - marks[mark, 2]) + abs(down - marks[mark, 3])
        total += apart / (abs(across) + abs(down) + abs(marks[mark, 2]) + abs(marks[mark, 3]))
    return total / len(marks)


def shifted_back(picture: Planes, shift: Shift, filling: Planes) -> Planes:
    """The picture with its shift undone. What has slipped out of view is taken from `filling`."""
    if shift.x == shift.y == 0:
        return picture
    steady = filling.copy()
    for source, target, step in zip(picture, steady, (1, 2, 2), strict=True):
        x, y = int(shift.x / step), int(shift.y / step)
        seen = source[max(y, 0) : len(source) + min(y, 0), max(x, 0) : source.shape[1] + min(x, 0)]
        target[max(-y, 0) :, max(-x, 0) :][: seen.shape[0], : seen.shape[1]] = seen
    return steady
