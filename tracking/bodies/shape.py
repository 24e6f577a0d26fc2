"""One mask: the body without its tail, legs or cable, and the signs of which end is the head.

Points and directions are complex numbers, x + iy, so that a positive angle turns clockwise in the picture.
"""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Floats

_THIN = 0.4
"""What is narrower than this share of the widest part is no body. More blunts a snout; less keeps a tail."""
_NEIGHBOURS = np.ones((3, 3), np.uint8)


@dataclass(frozen=True, eq=False)
class Patch:
    """A bitmap that lies somewhere in the picture."""

    cells: Bytes
    corner: complex
    """The top left, in the picture's pixels."""
    cell_px: float

    @classmethod
    def of(cls, mask: Bools, box: Floats) -> "Patch":
        """A detection's mask, with an empty rim."""
        cell_px = float(np.sqrt(box[2] * box[3] / mask.size))
        cells = cv2.copyMakeBorder(mask.astype(np.uint8), 1, 1, 1, 1, cv2.BORDER_CONSTANT)
        return cls(np.asarray(cells, np.uint8), complex(box[0] - cell_px, box[1] - cell_px), cell_px)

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
    radius = _THIN * float(depth.max())
    to_core = cv2.distanceTransform((depth <= radius).view(np.uint8), cv2.DIST_L2, 5)
    return patch.with_cells((to_core <= radius + 1) & (depth > 0))


def largest_part(patch: Patch) -> Patch:
    """The largest connected part, without a clip on a cable or a speck that touched the tail."""
    count, labels = cv2.connectedComponents(patch.cells)
    return patch if count <= 2 else patch.with_cells(labels == 1 + np.bincount(labels.ravel())[1:].argmax())


def shape_of(body: Patch, whole: Patch | None = None) -> Shape:
    """The moments of a body that is not empty. `whole` is the mask that it was cut from, if it was alone."""
    points = body.points()
    centre = points.mean()
    offsets = points - centre
    squares = (offsets * offsets.conj()).real
    spread = squares.mean() + body.cell_px**2 / 6
    elongation, skew = (offsets**2).mean() / spread, (offsets * squares).mean() / spread**1.5
    length_px = np.ptp((offsets * np.exp(-0.5j * np.angle(elongation))).real) + body.cell_px
    appendage = 0j
    if whole is not None:
        thin = whole.with_cells(whole.cells > cv2.dilate(body.cells, _NEIGHBOURS)).points() - centre
        roots = thin[np.abs(thin) < 0.9 * length_px]
        appendage = (roots / np.abs(roots)).sum() / (len(roots) + 0.02 * len(points))
    return Shape(centre, len(points) * body.cell_px**2, length_px, elongation, skew, appendage)


def change(earlier: Patch, later: Patch) -> float:
    """The share of two masks that lies over a cell away from the other: a rim's flicker is no change."""
    shift = (later.corner - earlier.corner) / later.cell_px
    across, down = round(shift.real), round(shift.imag)
    shared = sum(
        cv2.countNonZero(one.cells & _moved(cv2.dilate(other.cells, _NEIGHBOURS), x, y, one.cells.shape))
        for one, other, x, y in ((earlier, later, across, down), (later, earlier, -across, -down))
    )
    return 1 - shared / (cv2.countNonZero(earlier.cells) + cv2.countNonZero(later.cells))


def _moved(cells: np.ndarray, across: int, down: int, shape: tuple[int, ...]) -> np.ndarray:
    shift = np.array([[1, 0, across], [0, 1, down]], np.float32)
    return cv2.warpAffine(cells, shift, shape[::-1], flags=cv2.INTER_NEAREST)


def _without_holes(cells: Bytes) -> Bytes:
    """A light ear tag or stripe leaves a hole, which would make the body look thin."""
    outlines, _ = cv2.findContours(cells, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    filled = cv2.drawContours(cells.copy(), outlines, -1, (1,), cv2.FILLED)
    is_ring = cv2.countNonZero(filled) > 1.2 * cv2.countNonZero(cells)
    return cells if is_ring else np.asarray(filled, np.uint8)
