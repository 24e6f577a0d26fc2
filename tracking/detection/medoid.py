"""Per-pixel order statistics of a stack of pictures."""

import numpy as np
from numba import njit

from tracking.core.arrays import Bytes
from tracking.detection.planes import Planes


def medoid(samples: Planes) -> Planes:
    """Per pixel and plane, the sample whose distances to all others have the least sum: the median."""
    return Planes(*(ranked(stack, (len(stack) - 1) // 2) for stack in samples))


@njit(cache=True, nogil=True)
def ranked(stack: Bytes, rank: int) -> Bytes:
    """The value of each pixel that has this rank, from 0, among at most 255 pictures.

    The answer is found bit by bit, by counting: far faster than sorting, for whole rows are compared at once.
    """
    count, height, width = stack.shape
    found = np.zeros((height, width), np.uint8)
    below, trial = np.empty(width, np.uint8), np.empty(width, np.uint8)
    for row in range(height):
        known = found[row]
        for bit in range(7, -1, -1):
            for x in range(width):
                below[x], trial[x] = 0, known[x] | (1 << bit)
            for index in range(count):
                line = stack[index, row]
                for x in range(width):
                    below[x] += line[x] < trial[x]
            for x in range(width):
                known[x] = trial[x] if below[x] <= rank else known[x]
    return found
