"""Colour histograms in horizontal stripes: what tells a red coat over jeans from the reverse."""

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.compiled import kernel
from tracking.core.frames import Patches

STRIPES = 4
BINS = 6
_CHROMA_BIN = 7.0
"""Clothes and paint rarely leave grey by more than 20 levels, so the bins crowd around it."""


def describe(patches: Patches) -> Floats:
    """Per stripe, a histogram each of Y, U and V. A row sums to 1, so rows can be averaged."""
    return _histograms(patches)


def distance(a: Floats, b: Floats) -> Floats:
    """The Hellinger distance, from 0 to 1, of rows or of sums of rows."""
    totals = np.maximum(a.sum(axis=-1) * b.sum(axis=-1), 1e-12)
    return np.sqrt(np.clip(1 - np.sqrt(a * b).sum(axis=-1) / np.sqrt(totals), 0, 1))


@kernel(fastmath=True)
def _histograms(patches: Patches) -> Floats:
    counts = np.zeros((len(patches.shape), STRIPES * 3 * BINS), np.float32)
    for box in range(len(counts)):
        rows, columns = patches.shape[box]
        step = 1 + int(np.sqrt(rows * columns) / 48)
        total = 0
        for row in range(0, rows, step):
            stripe = row * STRIPES // rows
            begin = patches.start[box] + row * columns
            for pixel in range(begin, begin + columns, step):
                if not patches.inside[pixel]:
                    continue
                total += 3
                for channel in range(3):
                    value = float(patches.pixels[pixel, channel])
                    if channel == 0:
                        place = (np.sqrt(value) - 4.5) / 10 * (BINS - 1)
                    else:
                        place = (value - 128) / _CHROMA_BIN + (BINS - 1) / 2
                    place = min(max(place, 0.0), BINS - 1.001)
                    lower = (stripe * 3 + channel) * BINS + int(place)
                    counts[box, lower] += 1 - (place - int(place))
                    counts[box, lower + 1] += place - int(place)
        for column in range(counts.shape[1]):
            counts[box, column] /= max(total, 1)
    return counts
