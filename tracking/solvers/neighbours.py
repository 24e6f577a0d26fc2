"""Which boxes overlap, without trying all pairs."""

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.compiled import kernel


def overlapping_pairs(frame_a: Ints, box_a: Floats, frame_b: Ints, box_b: Floats) -> tuple[Ints, Ints]:
    """Rows of `a` and of `b` with the same frame and overlapping boxes, in order of `a`'s rows."""
    order = np.lexsort((box_b[:, 0], frame_b))
    columns = (
        np.ascontiguousarray(frame_a, np.int64),
        np.ascontiguousarray(box_a, np.float32),
        frame_b[order].astype(np.int64),
        np.ascontiguousarray(box_b[order], np.float32),
    )
    pairs = np.empty((4 * len(frame_a), 2), np.int64)
    if (count := _sweep(*columns, np.empty(len(order), np.float32), pairs)) > len(pairs):
        _sweep(*columns, np.empty(len(order), np.float32), pairs := np.empty((count, 2), np.int64))
    return pairs[:count, 0].copy(), order[pairs[:count, 1]]


@kernel()
def _sweep(frame_a: Ints, box_a: Floats, frame_b: Ints, box_b: Floats, reach: Floats, pairs: Ints) -> int:
    """Count the pairs, and write as many as there is room for.

    `b` is sorted by frame and left edge, so `reach`, the farthest right edge so far, can be bisected.
    """
    for j in range(len(reach)):
        reach[j] = box_b[j, 0] + box_b[j, 2]
        if j and frame_b[j] == frame_b[j - 1]:
            reach[j] = max(reach[j], reach[j - 1])
    count = 0
    for i in range(len(frame_a)):
        left, top, width, height = box_a[i, 0], box_a[i, 1], box_a[i, 2], box_a[i, 3]
        low, high = 0, len(reach)
        while low < high:
            middle = (low + high) // 2
            if frame_b[middle] < frame_a[i] or (frame_b[middle] == frame_a[i] and reach[middle] <= left):
                low = middle + 1
            else:
                high = middle
        for j in range(low, len(reach)):
            if frame_b[j] != frame_a[i] or box_b[j, 0] >= left + width:
                break
            if box_b[j, 0] + box_b[j, 2] > left and top - box_b[j, 3] < box_b[j, 1] < top + height:
                if count < len(pairs):
                    pairs[count, 0], pairs[count, 1] = i, j
                count += 1
    return count
