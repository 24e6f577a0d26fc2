"""Per-pixel order statistics of a stack of at most 255 pictures."""

import numpy as np
from numba import njit

from tracking.core.arrays import Bytes
from tracking.imaging.planes import Planes


def median(samples: Planes) -> Planes:
    """Per pixel and plane, the sample whose distances to all others have the least sum: the median."""
    return Planes(*(ranked(stack, (len(stack) - 1) // 2) for stack in samples))


def median_without(samples: Planes, left_out: Bytes, otherwise: Planes) -> Planes:
    """The median of the pixels that are 0 in `left_out`, not 255. Where fewer than two are, `otherwise`."""
    planes = []
    for stack, fallback, step in zip(samples, otherwise, (1, 2, 2), strict=True):
        hidden = left_out[:, ::step, ::step]
        # Sums wrap around, and 255 is -1.
        usable = len(stack) + hidden.sum(axis=0, dtype=np.uint8)
        middle = _select(stack | hidden, (np.maximum(usable, 1) - 1) // 2)
        planes.append(np.where(usable > 1, middle, fallback))
    return Planes(*planes)


def ranked(stack: Bytes, rank: int) -> Bytes:
    """The value of each pixel that has this rank, from 0."""
    return _select(stack, np.full(stack.shape[1:], rank, np.uint8))


@njit(cache=True, nogil=True)
def _select(stack: Bytes, ranks: Bytes) -> Bytes:
    """Finds the answer bit by bit, by counting: far faster than sorting, for rows are compared at once."""
    count, height, width = stack.shape
    found = np.zeros((height, width), np.uint8)
    below, trial = np.empty(width, np.uint8), np.empty(width, np.uint8)
    for row in range(height):
        known, rank = found[row], ranks[row]
        for bit in range(7, -1, -1):
            for x in range(width):
                below[x], trial[x] = 0, known[x] | (1 << bit)
            for index in range(count):
                line = stack[index, row]
                for x in range(width):
                    below[x] += line[x] < trial[x]
            for x in range(width):
                known[x] = max(known[x], trial[x] * (below[x] <= rank[x]))
    return found
