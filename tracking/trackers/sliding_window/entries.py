"""Where objects come and go. The paper draws this map by hand; here it starts at the border and is learnt."""

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import areas, centres

_CELLS = 64
_DOUBT = 4
"""Tracks that are taken to have passed through every cell already, so that one broken track makes no door."""


class EntryMap:
    """For each cell of about an object's size, how many tracks visited it, began in it and ended in it."""

    def __init__(self) -> None:
        self.visits, self.entries, self.exits = np.zeros((3, _CELLS**2))
        self._cell_px: float | None = None

    def cells(self, boxes: Floats) -> Ints:
        """The cell of each box. The grid wraps around, since a stream of boxes does not tell its extent."""
        self._cell_px = self._cell_px or 1.5 * float(np.sqrt(np.median(areas(boxes))))
        return (centres(boxes) // self._cell_px % _CELLS).astype(int) @ (1, _CELLS)

    def doors(self, cells: Ints) -> tuple[Floats, Floats]:
        """From 0 to 1: how surely objects enter in these cells, and how surely they leave."""
        tracks = self.visits[cells] + _DOUBT
        return self.entries[cells] / tracks, self.exits[cells] / tracks

    def learn(self, entered: Ints, reached: Ints, left: Ints) -> None:
        """Count the cells in which committed tracks began, newly arrived, and ended."""
        for counts, cells in (
            (self.entries, entered),
            (self.visits, entered),
            (self.visits, reached),
            (self.exits, left),
        ):
            np.add.at(counts, cells, 1)
