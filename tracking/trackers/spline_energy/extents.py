"""Which trajectories lie near one another, found through a grid over the picture."""

from collections import defaultdict
from itertools import product

from tracking.core.arrays import Floats

_LAST_CELL = 63


class Extents:
    """Labelled extents, each the least and the greatest frame, x and y; shape (2, 3)."""

    def __init__(self, cell_px: float) -> None:
        self._cell_px = cell_px
        self._bounds: dict[int, list[float]] = {}
        self._labels: dict[tuple[int, int], set[int]] = defaultdict(set)

    def add(self, label: int, extent: Floats) -> None:
        """Keep a new label's extent."""
        self._bounds[label] = extent.ravel().tolist()
        for cell in self._cells(self._bounds[label]):
            self._labels[cell].add(label)

    def remove(self, label: int) -> None:
        """Forget a label."""
        for cell in self._cells(self._bounds.pop(label)):
            self._labels[cell].remove(label)

    def touching(self, extent: Floats) -> list[int]:
        """The labels whose extents meet this one, in rising order."""
        first, left, top, last, right, bottom = own = extent.ravel().tolist()
        found = []
        for label in set[int]().union(*(self._labels[cell] for cell in self._cells(own))):
            begins, x0, y0, ends, x1, y1 = self._bounds[label]
            if x0 <= right and x1 >= left and y0 <= bottom and y1 >= top and begins <= last and ends >= first:
                found.append(label)
        return sorted(found)

    def _cells(self, bounds: list[float]) -> "product[tuple[int, int]]":
        _, left, top, _, right, bottom = (int(min(max(px / self._cell_px, 0), _LAST_CELL)) for px in bounds)
        return product(range(left, right + 1), range(top, bottom + 1))
