"""Posts and signs that stand in front of the objects: finding them, and seeing through them."""

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Ints
from tracking.core.compiled import inner, kernel
from tracking.detection.background.segment.evidence import CELL, EVEN
from tracking.imaging.planes import Planes, grown, square

_LEAST_PASSES = 3
_BRIDGED = 0.3
_GAUSSIAN = np.exp(-0.5 * (np.arange(-2, 3) / 1.5) ** 2)


def occluder_depth(masks: Bytes, background: Planes, threshold: float, object_size: float) -> Bytes:
    """How deep each pixel lies in an occluder, from the samples' foreground masks.

    An occluder is hardly ever foreground while its surroundings often are. So is the line between two
    lanes; but only an occluder has foreground on both sides at once, most of the times it has any.
    And it can be seen: a gap with no edges in the background is chance.
    """
    side = int(object_size) | 1
    lines = np.ones((1, side), np.uint8), np.ones((side, 1), np.uint8)

    def closed(image: Bytes) -> Bytes:
        ways = (cv2.erode(cv2.dilate(image, line), line, borderValue=(0,)) for line in lines)
        return np.maximum.reduce([*ways, image])

    seen = masks.sum(axis=0, dtype=np.uint8)
    around = closed(seen)
    hidden = ((around >= _LEAST_PASSES) & (seen <= around // 4)).astype(np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(hidden, connectivity=4)
    relief = cv2.morphologyEx(background.y, cv2.MORPH_GRADIENT, square(5))
    occluders = np.zeros_like(hidden)
    for label in 1 + np.flatnonzero(stats[1:, 2:4].max(axis=1) >= side / 2):
        place = grown(stats[label], side)
        part = labels[place] == label
        rim = part > cv2.erode(part.view(np.uint8), square(3))
        if np.median(relief[place][rim]) >= threshold:
            touched = masks[:, *place][masks[:, *place].any(axis=(1, 2))]
            bridged = sum(np.count_nonzero((closed(mask) > mask)[part]) for mask in touched)
            occluders[place] |= part & (bridged >= _BRIDGED * around[place][part].sum())
    return cv2.distanceTransform(occluders, cv2.DIST_L1, 3, dstType=cv2.CV_8U)


@kernel()
def fill_occluders(evidence: Bytes, busy: Bools, occluded: Ints, depth: Bytes, reach: int) -> None:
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
                    total += share * evidence[near_row, near_column]
                    weight += share
        filled = max(total / max(weight, 1e-9), _between(evidence, depth, row, column, reach))
        if filled > evidence[row, column]:
            evidence[row, column] = filled
            busy[row // CELL, column // CELL] |= filled > EVEN


@inner()
def _between(evidence: Bytes, depth: Bytes, row: int, column: int, reach: int) -> float:
    """The lesser evidence above and below an occluder: a head over a sign belongs to the legs under it."""
    least = 2.0 * EVEN
    for step in (-1, 1):
        at = row
        while 0 <= at + 2 * step < len(depth) and depth[at, column] and abs(at - row) < reach:
            at += step
        beyond = min(max(at + step, 0), len(depth) - 1)
        least = min(
            least, 0.0 if depth[at, column] else float(max(evidence[at, column], evidence[beyond, column]))
        )
    return least
