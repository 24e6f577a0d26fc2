"""Per-pixel order statistics of a stack of at most 255 pictures."""

import numpy as np

from tracking.core.arrays import Bytes
from tracking.core.compiled import kernel
from tracking.core.machine import in_threads
from tracking.imaging.planes import Planes

_BAND = 64


def median(samples: Planes) -> Planes:
    """Per pixel and plane, the sample whose distances to all others have the least sum: the median."""
    return Planes(*(ranked(stack, (len(stack) - 1) // 2) for stack in samples))


def median_without(samples: Planes, left_out: Bytes, otherwise: Planes) -> Planes:
    """The median of the pixels that are 0 in `left_out`, not 255. Where fewer than two are, `otherwise`."""
    triples = zip(samples, otherwise, (1, 2, 2), strict=True)
    return Planes(
        *(_median_without(stack, left_out[:, ::step, ::step], rest) for stack, rest, step in triples)
    )


def _median_without(stack: Bytes, hidden: Bytes, otherwise: Bytes) -> Bytes:
    """Band by band, which stays in the processor's cache and needs no copy of the stack."""

    def of_band(top: int) -> Bytes:
        band = np.s_[..., top : top + _BAND, :]
        own = np.ascontiguousarray(hidden[band])
        # Sums wrap around, and 255 is -1.
        usable = len(stack) + own.sum(axis=0, dtype=np.uint8)
        middle = _select(stack[band] | own, (np.maximum(usable, 1) - 1) // 2)
        return np.where(usable > 1, middle, otherwise[band])

    return np.concatenate(in_threads(of_band, range(0, len(otherwise), _BAND)))


def ranked(stack: Bytes, rank: int) -> Bytes:
    """The value of each pixel that has this rank, from 0."""
    return _select(stack, np.full(stack.shape[1:], rank, np.uint8))


@kernel()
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
