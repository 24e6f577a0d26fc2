"""Several animals in one mask: a mixture of Gaussians, one of each animal's own size, parts them."""

from collections.abc import Sequence

import numpy as np

from tracking.bodies.shape import Patch, Shape

MOST_MEMBERS = 6
"""A larger group is a heap, in which no body can be told."""
_ROUNDS = 5
_FITTED_POINTS = 1000
_TOLERANCE = 0.25
"""A part whose area or length differs from its animal's by more than this share is not that animal whole."""


def parted(blob: Patch, centres: np.ndarray, axes: Sequence[complex], usual: Sequence[Shape]) -> list[Patch]:
    """Each member's part of the blob, which may be empty.

    The fit starts from each member's centre and the unit vector of its long axis. `usual` is its shape alone.
    """
    cells, centre, axis = blob.points(), np.array(centres)[:, None], np.array(axes)[:, None]
    long = np.array([shape.length_px for shape in usual])[:, None] / 4
    short = np.array([shape.area_px for shape in usual])[:, None] / (4 * np.pi * long)

    def costs(points: np.ndarray) -> np.ndarray:
        local = (points - centre) * axis.conj()
        return ((local.real / long) ** 2 + (local.imag / short) ** 2) / 2

    points = cells[:: len(cells) // _FITTED_POINTS + 1]
    for _ in range(_ROUNDS):
        cost = costs(points)
        weight = np.exp(cost.min(axis=0) - cost) + 1e-12
        weight /= weight.sum(axis=0)
        centre = (weight @ points / weight.sum(axis=1))[:, None]
        axis = np.exp(0.5j * np.angle((weight * (points - centre) ** 2).sum(axis=1)))[:, None]
    owner = np.full(blob.cells.shape, -1)
    owner[blob.cells > 0] = costs(cells).argmin(axis=0)
    return [blob.with_cells(owner == member) for member in range(len(usual))]


def is_whole(part: Shape, usual: Shape) -> bool:
    """Whether a member's part looks like all of that animal and no more, as it does not in a huddle."""
    return max(abs(part.area_px / usual.area_px - 1), abs(part.length_px / usual.length_px - 1)) < _TOLERANCE


def may_be_parted(area_px: float, usual: Sequence[Shape]) -> bool:
    """Whether a blob has room for all its members side by side."""
    return abs(area_px / sum(shape.area_px for shape in usual) - 1) < _TOLERANCE
