"""Posts and signs that stand in front of the objects: finding them, and seeing through them."""

import cv2
import numpy as np
from numba import njit

from tracking.core.arrays import Bools, Bytes, Ints
from tracking.detection.blobs import Blobs
from tracking.detection.evidence import CELL, EVEN

_GAUSSIAN = np.exp(-0.5 * (np.arange(-2, 3) / 1.5) ** 2)


def occluder_depth(sightings: list[Blobs], shape: tuple[int, int], object_size: float) -> Bytes:
    """Pixels that are hardly ever foreground, though those on either side of them often are."""
    seen = np.zeros(shape, np.uint8)
    for blobs in sightings:
        for place, bitmap in blobs.bitmaps():
            seen[place] += bitmap
    side = int(object_size) | 1
    around = cv2.morphologyEx(seen, cv2.MORPH_CLOSE, np.ones((1, side), np.uint8))
    hidden = ((around >= 3) & (seen <= around // 4)).astype(np.uint8)
    hidden = cv2.morphologyEx(hidden, cv2.MORPH_OPEN, np.ones((side // 3 | 1, 1), np.uint8))
    return cv2.distanceTransform(hidden, cv2.DIST_L1, 3, dstType=cv2.CV_8U)


@njit(cache=True, nogil=True)
def fill_occluders(evidence: Bytes, busy: Bools, occluded: Ints, depth: Bytes) -> None:
    """Give occluded pixels the normalised Gaussian average of the evidence in the open around them.

    The paper uses one width. Ours grows with the depth, so a thin post and a wide sign are both bridged.
    A pixel keeps its own evidence where that is higher, for objects also pass in front.
    """
    height, width = evidence.shape
    for pixel in occluded:
        row, column = pixel // width, pixel % width
        step = depth[row, column] * 2 // 3 + 2
        total = weight = 0.0
        for down in range(5):
            near_row = row + (down - 2) * step
            for across in range(5):
                near_column = column + (across - 2) * step
                if 0 <= near_row < height and 0 <= near_column < width and depth[near_row, near_column] == 0:
                    share = _GAUSSIAN[down] * _GAUSSIAN[across]
                    total += share * min(evidence[near_row, near_column], 3 * EVEN)
                    weight += share
        if total > weight * evidence[row, column]:
            evidence[row, column] = total / weight
            busy[row // CELL, column // CELL] |= evidence[row, column] > EVEN
