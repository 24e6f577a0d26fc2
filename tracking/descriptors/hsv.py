"""A histogram of hue, saturation and value. Rows are pixel counts, so they add."""

from functools import cache

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats
from tracking.core.compiled import kernel
from tracking.core.frames import Patches

_HUES = 6
_GREYS = 8
_BINS = _GREYS + 4 * _HUES
"""Each hue is pale or strong, and dark or light. A pixel with too little colour has only a value."""
_LEAST_CHROMA = 16
"""Below this spread of red, green and blue, hue is mostly noise."""


def describe(patches: Patches) -> Floats:
    """How many of each detection's own pixels fall in each of the 32 bins."""
    return _count(patches, _bin_table())


@cache
def _bin_table() -> Bytes:
    """The bin of every colour, by the upper six bits of Y, U and V."""
    y, u, v = np.meshgrid(*[np.arange(64) * 4 + 1.5] * 3, indexing="ij")
    full_range = np.stack(
        [(y - 16) * 255 / 219, (v - 128) * 255 / 224 + 128, (u - 128) * 255 / 224 + 128], -1
    )
    rgb = cv2.cvtColor(full_range.clip(0, 255).astype(np.uint8).reshape(64, -1, 3), cv2.COLOR_YCrCb2RGB)
    hue, saturation, value = cv2.cvtColor(rgb, cv2.COLOR_RGB2HSV).astype(int).reshape(-1, 3).T
    sector = (hue * _HUES + 90) // 180 % _HUES
    coloured = _GREYS + 4 * sector + 2 * (saturation >= 128) + (value >= 128)
    bins = np.where(saturation * value >= 255 * _LEAST_CHROMA, coloured, value * _GREYS // 256)
    return bins.astype(np.uint8).reshape(64, 64, 64)


@kernel()
def _count(patches: Patches, table: Bytes) -> Floats:
    counts = np.zeros((len(patches.shape), _BINS), np.int32)
    pixels = patches.pixels
    for box in range(len(counts)):
        for at in range(patches.start[box], patches.start[box + 1]):
            if patches.inside[at]:
                counts[box, table[pixels[at, 0] >> 2, pixels[at, 1] >> 2, pixels[at, 2] >> 2]] += 1
    return counts.astype(np.float32)
