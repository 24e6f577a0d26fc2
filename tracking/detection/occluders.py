"""Posts and signs that stand in front of the objects: finding them, and seeing through them."""

import cv2
import numpy as np
from numba import njit

from tracking.core.arrays import Bools, Bytes, Ints
from tracking.detection.evidence import CELL, EVEN
from tracking.detection.planes import Planes

DEBUG = False
_LEAST_PASSES = 3
_BRIDGED = 0.4
_GAUSSIAN = np.exp(-0.5 * (np.arange(-2, 3) / 1.5) ** 2)


def occluder_depth(masks: Bytes, background: Planes, threshold: float, object_size: float) -> Bytes:
    """How deep each pixel lies in an occluder, from the samples' foreground masks.

    An occluder is hardly ever foreground while its surroundings often are. So is the line between two
    lanes; but only an occluder has foreground on both sides at once, most of the times it has any.
    """
    side = int(object_size) | 1
    lines = np.ones((1, side), np.uint8), np.ones((side, 1), np.uint8)

    def closed(image: Bytes) -> Bytes:
        ways = (cv2.erode(cv2.dilate(image, line), line, borderValue=(0,)) for line in lines)
        return cv2.max(cv2.max(*ways), image)

    seen = masks.sum(axis=0, dtype=np.uint8)
    around = closed(seen)
    hidden = ((around >= _LEAST_PASSES) & (seen <= around // 4)).astype(np.uint8)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(hidden, connectivity=4)
    relief = cv2.morphologyEx(background.y, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))
    for label in range(1, count):
        left, top, width, height, _ = stats[label]
        place = np.s_[max(top - side, 0) : top + height + side, max(left - side, 0) : left + width + side]
        part = labels[place] == label
        if max(width, height) < side / 2:
            hidden[place][part] = 0
            continue
        rim = part & ~cv2.erode(part.view(np.uint8), np.ones((3, 3), np.uint8)).view(bool)
        if np.median(relief[place][rim]) < threshold:
            hidden[place][part] = 0
            continue
        bridged = np.sum([(closed(mask[place]) > mask[place])[part] for mask in masks], axis=0)
        if DEBUG:
            print(
                stats[label],
                round(bridged.sum() / around[place][part].sum(), 2),
                around[place][part].mean().round(1),
                np.median(relief[place][rim]),
                threshold,
            )
        if bridged.sum() < _BRIDGED * around[place][part].sum() or np.median(relief[place][rim]) < threshold:
            hidden[place][part] = 0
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
