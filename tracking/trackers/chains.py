"""Chains of detections whose links are beyond doubt."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import around, centres, iou
from tracking.core.detections import Detections
from tracking.solvers.neighbours import overlapping_pairs

_BLOCK_ROWS = 200_000
_STEADY_AREA = 1.5
"""A blob that grows or shrinks by more than this factor may have gained or lost somebody."""
_STEADY_IN_COMPANY = 1.2
_CLEAR_LEAD = 0.6
"""A rival whose overlap is under this share of the best one's is no rival."""


def successors(detections: Detections) -> tuple[Ints, Bools, Bools]:
    """Each row's sure successor or -1, and whether anything meets it in the next frame, and in the last."""
    successor = np.full(len(detections), -1, np.int32)
    has_next, has_previous = np.zeros((2, len(detections)), bool)
    for start, block, earlier, later in _overlaps(detections):
        sure = _sure(block, earlier, later)
        leap_from, leap_to = _leaps(block, earlier, later)
        successor[start + np.r_[earlier[sure], leap_from]] = start + np.r_[later[sure], leap_to]
        has_next[start + np.r_[earlier, leap_from]] = has_previous[start + np.r_[later, leap_to]] = True
    return successor, has_next, has_previous


def chain_labels(successor: Ints) -> Ints:
    """A label per row, the same along a chain."""
    rows = np.flatnonzero(successor >= 0)
    return _components(rows, successor[rows], len(successor))


def contacts(detections: Detections) -> Ints:
    """A label per row, the same for all that any run of overlaps connects."""
    pairs = [start + np.array([earlier, later]) for start, _, earlier, later in _overlaps(detections)]
    earlier, later = np.hstack(pairs)
    return _components(earlier, later, len(detections))


def _components(a: Ints, b: Ints, count: int) -> Ints:
    links = coo_array((np.ones(len(a), bool), (a.astype(np.int32), b.astype(np.int32))), shape=(count, count))
    return connected_components(links, directed=False)[1]


def _overlaps(detections: Detections) -> Iterator[tuple[int, Detections, Ints, Ints]]:
    """Block by block: its first row, the block, and its rows that overlap in consecutive frames."""
    firsts = np.unique(detections.frame[::_BLOCK_ROWS]).tolist()
    for first, last in zip(firsts, [*firsts[1:], int(detections.frame[-1])], strict=True):
        span = detections.rows_between(first, last)
        block = detections.select(span)
        yield span.start, block, *overlapping_pairs(block.frame + 1, block.box, block.frame, block.box)


def _sure(block: Detections, earlier: Ints, later: Ints) -> Bools:
    """Pairs that have only each other, or whose rivals are weak and clearly belong elsewhere."""
    overlap = iou(block.box[earlier], block.box[later])
    growth = _growth(block, earlier, later)
    best = (overlap == largest_per_row(overlap, earlier)) & (overlap == largest_per_row(overlap, later))
    if block.are_blobs:
        steady, stray_threat = best & (growth < _STEADY_IN_COMPANY), np.ones_like(overlap)
    else:
        # Boxes of neighbours overlap all the time, and their sizes are noisy.
        best &= overlap > 0.3
        steady, stray_threat, growth = best, 4 * overlap * (growth < _STEADY_AREA**2), np.sqrt(growth)
    settled = (largest_per_row(steady, earlier) > 0) & (largest_per_row(steady, later) > 0)
    threat = np.where(best, 0, np.where(settled, overlap, stray_threat))
    threat = np.maximum(largest_per_row(threat, earlier), largest_per_row(threat, later))
    sure = best & (growth < _STEADY_AREA) & (threat < _CLEAR_LEAD * overlap)
    return sure & (np.bincount(earlier, sure)[earlier] == 1) & (np.bincount(later, sure)[later] == 1)


def _leaps(block: Detections, earlier: Ints, later: Ints) -> tuple[Ints, Ints]:
    """Blobs that overlap nothing, and have just one of their like within a body length."""
    if not block.are_blobs:
        return earlier[:0], later[:0]
    ends, starts = (np.flatnonzero(np.bincount(rows, minlength=len(block)) == 0) for rows in (earlier, later))
    reach = around(centres(block.box[ends]), 3 * block.box[ends, 2:].max(axis=1, keepdims=True).repeat(2, 1))
    a, b = overlapping_pairs(block.frame[ends] + 1, reach, block.frame, block.box)
    sole = (np.bincount(a)[a] == 1) & (np.bincount(b)[b] == 1) & np.isin(b, starts)
    sole &= _growth(block, ends[a], b) < _STEADY_AREA
    return ends[a[sole]], b[sole]


def _growth(block: Detections, earlier: Ints, later: Ints) -> Floats:
    a, b = block.area[earlier], block.area[later]
    return np.maximum(a, b) / np.maximum(np.minimum(a, b), 1e-9)


def largest_per_row(values: Floats | Bools, rows: Ints) -> Floats:
    """For each pair, the largest value among the pairs that share its row."""
    largest = np.zeros(rows.max(initial=0) + 1, np.float32)
    np.maximum.at(largest, rows, values.astype(np.float32))
    return largest[rows]
