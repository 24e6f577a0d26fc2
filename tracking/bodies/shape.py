"""One mask: the body without its tail, legs or cable, and the signs of which end is the head.

Points and directions are complex numbers, x + iy, so that a positive angle turns clockwise in the picture.
"""

import math
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Floats
from tracking.core.compiled import inner, kernel

_THIN = 0.4
"""What is narrower than this share of the widest part is no body. More blunts a snout; less keeps a tail."""


class Patch(NamedTuple):
    """A bitmap that lies somewhere in the picture."""

    cells: Bytes
    corner: complex
    """The top left, in the picture's pixels."""
    cell_px: float

    @classmethod
    def of(cls, mask: Bools, box: Floats) -> "Patch":
        """A detection's mask, with an empty rim."""
        left, top, width, height = box.tolist()
        cell_px = math.sqrt(width * height / mask.size)
        cells = cv2.copyMakeBorder(mask.view(np.uint8), 1, 1, 1, 1, cv2.BORDER_CONSTANT)
        return cls(np.asarray(cells, np.uint8), complex(left - cell_px, top - cell_px), cell_px)

    def with_cells(self, cells: np.ndarray) -> "Patch":
        """Another bitmap in the same place."""
        return Patch(cells.view(np.uint8), self.corner, self.cell_px)

    def points(self) -> np.ndarray:
        """The middle of each cell that is set, row by row, in the picture's pixels."""
        rows, columns = np.nonzero(self.cells)
        return self.corner + self.cell_px * (columns + 0.5 + 1j * (rows + 0.5))


class Shape(NamedTuple):
    """A body's moments."""

    centre: complex
    area_px: float
    length_px: float
    elongation: complex
    """At twice the angle of the long axis. Its size goes from 0 for a disc to 1 for a line."""
    skew: complex
    """Towards the more pointed end; 0 for a symmetric body."""
    appendage: complex
    """Towards where thin parts leave the body, up to a size of 1; 0 if there are none, or all round."""


def trunk(patch: Patch) -> Patch:
    """The mask after an opening by a disc, which takes away whatever is thin for its width."""
    depth = cv2.distanceTransform(_without_holes(patch.cells), cv2.DIST_L2, 5)
    radius = _THIN * cv2.minMaxLoc(depth)[1]
    to_core = cv2.distanceTransform((depth <= radius).view(np.uint8), cv2.DIST_L2, 5)
    return patch.with_cells((to_core <= radius + 1) & (depth > 0))


def largest_part(patch: Patch) -> Patch:
    """The largest connected part, without a clip on a cable or a speck that touched the tail."""
    count, labels = cv2.connectedComponents(patch.cells)
    return patch if count <= 2 else patch.with_cells(labels == 1 + np.bincount(labels.ravel())[1:].argmax())


def shape_of(body: Patch, whole: Patch | None = None) -> Shape:
    """The moments of a body that is not empty. `whole` is the mask that it was cut from, if it was alone."""
    x, y, count, length, *signs = _moments(body.cells, (whole or body).cells)
    size = body.cell_px
    return Shape(body.corner + size * complex(x + 0.5, y + 0.5), count * size**2, length * size, *signs)


def change(earlier: Patch, later: Patch) -> float:
    """The share of two masks that lies over a cell away from the other: a rim's flicker is no change."""
    shift = (later.corner - earlier.corner) / later.cell_px
    across, down = round(shift.real), round(shift.imag)
    apart, count = _apart(earlier.cells, later.cells, across, down)
    more_apart, more = _apart(later.cells, earlier.cells, -across, -down)
    return (apart + more_apart) / (count + more)


@kernel(fastmath=True)
def _moments(body: Bytes, whole: Bytes) -> tuple[float, float, int, float, complex, complex, complex]:
    """In cells: the centre's x and y, the area, the length; then the three signs of `Shape`."""
    rows, columns = body.shape
    count = sum_x = sum_y = 0
    for row in range(rows):
        for column in range(columns):
            is_set = int(body[row, column] > 0)
            count, sum_x, sum_y = count + is_set, sum_x + is_set * column, sum_y + is_set * row
    centre_x, centre_y = sum_x / count, sum_y / count
    xx = yy = xy = skew_x = skew_y = 0.0
    for row in range(rows):
        for column in range(columns):
            x, y = body[row, column] * (column - centre_x), body[row, column] * (row - centre_y)
            xx, yy, xy = xx + x * x, yy + y * y, xy + x * y
            skew_x, skew_y = skew_x + x * (x * x + y * y), skew_y + y * (x * x + y * y)
    spread, angle = (xx + yy) / count + 1 / 6, math.atan2(2 * xy, xx - yy) / 2
    cos, sin, back, front = math.cos(angle), math.sin(angle), 0.0, 0.0
    for row in range(rows):
        for column in range(columns):
            along = body[row, column] * ((column - centre_x) * cos + (row - centre_y) * sin)
            back, front = min(back, along), max(front, along)
    length, roots, thin_x, thin_y = front - back + 1, 0.02 * count, 0.0, 0.0
    for row in range(rows):
        for column in range(columns):
            if whole[row, column] > body[row, column] and not _is_beside(body, row, column):
                x, y = column - centre_x, row - centre_y
                away = math.sqrt(x * x + y * y)
                if 0 < away < 0.9 * length:
                    roots, thin_x, thin_y = roots + 1, thin_x + x / away, thin_y + y / away
    elongation = complex(xx - yy, 2 * xy) * (1 / (count * spread))
    skew = complex(skew_x, skew_y) * (1 / (count * spread**1.5))
    return centre_x, centre_y, count, length, elongation, skew, complex(thin_x / roots, thin_y / roots)


@kernel()
def _apart(cells: Bytes, other: Bytes, across: int, down: int) -> tuple[int, int]:
    """The cells that have none of the other's beside them, once those are moved; and all cells."""
    apart = count = 0
    for row in range(cells.shape[0]):
        for column in range(cells.shape[1]):
            if cells[row, column]:
                count += 1
                apart += not _is_beside(other, row - down, column - across)
    return apart, count


@inner()
def _is_beside(cells: Bytes, row: int, column: int) -> bool:
    for y in range(max(row - 1, 0), min(row + 2, cells.shape[0])):
        for x in range(max(column - 1, 0), min(column + 2, cells.shape[1])):
            if cells[y, x]:
                return True
    return False


def _without_holes(cells: Bytes) -> Bytes:
    """A light ear tag or stripe leaves a hole, which would make the body look thin."""
    outside, flooded, *_ = cv2.floodFill(cells.copy(), None, (0, 0), (2,))
    area = cv2.countNonZero(cells)
    return (flooded != 2).view(np.uint8) if area < cells.size - outside <= 1.2 * area else cells
