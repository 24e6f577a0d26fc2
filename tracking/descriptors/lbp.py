"""Texture as centre-symmetric local binary patterns (Heikkilä, Pietikäinen, Schmid 2009)."""

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.compiled import kernel
from tracking.core.frames import Patches

_FLAT = 3
"""Grey levels. A smaller difference is noise and sets no bit."""


def describe(patches: Patches) -> Floats:
    """How many of each detection's own pixels show each of the 16 patterns. Rows add.

    A pattern has a bit for each pair of opposite neighbours, so a box's outermost pixels have none.
    """
    return _count(patches)


@kernel()
def _count(patches: Patches) -> Floats:
    counts = np.zeros((len(patches.shape), 16), np.int32)
    pixels = patches.pixels
    for box in range(len(counts)):
        rows, columns = patches.shape[box]
        for y in range(1, rows - 1):
            row_start = patches.start[box] + y * columns
            for at in range(row_start + 1, row_start + columns - 1):
                if patches.inside[at]:
                    east = pixels[at + 1, 0] > pixels[at - 1, 0] + _FLAT
                    south_east = pixels[at + columns + 1, 0] > pixels[at - columns - 1, 0] + _FLAT
                    south = pixels[at + columns, 0] > pixels[at - columns, 0] + _FLAT
                    south_west = pixels[at + columns - 1, 0] > pixels[at - columns + 1, 0] + _FLAT
                    counts[box, east + 2 * south_east + 4 * south + 8 * south_west] += 1
    return counts.astype(np.float32)
