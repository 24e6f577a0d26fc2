"""Where objects come and go. The paper draws this map by hand; here it starts at the border and is learnt."""

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import areas, centres

_CELLS = 64
_DOUBT = 4
"""Tracks that are taken to have passed through every cell already, so that one broken track makes no door."""


class EntryMap:
    """For each cell of about an object's size, how many tracks came to it, began in it and ended in it."""

    def __init__(self) -> None:
        self._counts = np.zeros((3, _CELLS**2))
        self._cell_px: float | None = None

    def cells(self, boxes: Floats) -> Ints:
        """The cell of each box. The grid wraps around, since a stream of boxes does not tell its extent."""
        self._cell_px = self._cell_px or 1.5 * float(np.sqrt(np.median(areas(boxes))))
        return (centres(boxes) // self._cell_px % _CELLS).astype(int) @ (1, _CELLS)

    def doors(self, cells: Ints) -> tuple[Floats, Floats]:
        """Of the tracks that leave each cell, the share that began there; of those that come, that end."""
        arrivals, entries, exits = self._counts[:, cells]
        departures = np.maximum(arrivals + entries - exits, 0)
        return entries / (departures + _DOUBT), exits / (arrivals + _DOUBT)

    def learn(self, arrived: Ints, entered: Ints, left: Ints) -> None:
        """Count the cells to which committed tracks came from another, in which they began, and ended."""
        for counts, cells in zip(self._counts, (arrived, entered, left), strict=True):
            if len(cells):
                np.add.at(counts, cells, 1)
