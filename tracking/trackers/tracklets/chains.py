"""Chains of detections whose links are beyond doubt."""

from collections.abc import Iterator

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import around, centres, iou
from tracking.core.detections import Detections
from tracking.solvers.graphs import components
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.tracklets.darting import darting_step, links_by_course

_BLOCK_ROWS = 200_000
_STEADY_AREA = 1.5
"""A blob that grows or shrinks by more than this factor may have gained or lost somebody."""
_STEADY_IN_COMPANY = 1.2
_LEAST_BOX_OVERLAP = 0.3
_CLEAR_LEAD = 0.6
"""A rival whose overlap is under this share of the best one's is no rival."""


def successors(detections: Detections) -> tuple[Ints, Bools, Bools]:
    """Each row's sure successor or -1, and whether anything meets it in the next frame, and in the last."""
    successor = np.full(len(detections), -1, np.int32)
    has_next, has_previous = np.zeros((2, len(detections)), bool)
    for start, block, earlier, later in _overlaps(detections):
        sure = _sure(block, earlier, later)
        leap_from, leap_to = _leaps(block, earlier, later)
        source, target = np.r_[earlier[sure], leap_from], np.r_[later[sure], leap_to]
        if step := darting_step(block, source, target):
            source, target = earlier, later = links_by_course(block, step, _STEADY_IN_COMPANY)
        successor[start + source] = start + target
        has_next[start + np.r_[earlier, source]] = has_previous[start + np.r_[later, target]] = True
    return successor, has_next, has_previous


def chain_labels(successor: Ints) -> Ints:
    """A label per row, the same along a chain. Chains are numbered in order of their first rows."""
    rows = np.flatnonzero(successor >= 0)
    return components(np.c_[rows, successor[rows]].astype(np.int32), len(successor))


def contacts(detections: Detections) -> Ints:
    """A label per row, the same for all that any run of overlaps connects."""
    pairs = [start + np.c_[earlier, later] for start, _, earlier, later in _overlaps(detections)]
    return components(np.vstack(pairs).astype(np.int32), len(detections))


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
    # Boxes that jitter also overlap their neighbours all the time, so less is asked of them.
    jitters = block.jitters[earlier] | block.jitters[later]
    best &= ~jitters | (overlap > _LEAST_BOX_OVERLAP)
    steady = best & (jitters | (growth < _STEADY_IN_COMPANY))
    stray_threat = np.where(jitters, 4 * overlap * (growth < _STEADY_AREA**2), 1)
    growth = np.where(jitters, np.sqrt(growth), growth)
    settled = (largest_per_row(steady, earlier) > 0) & (largest_per_row(steady, later) > 0)
    threat = np.where(best, 0, np.where(settled, overlap, stray_threat))
    threat = np.maximum(largest_per_row(threat, earlier), largest_per_row(threat, later))
    sure = best & (growth < _STEADY_AREA) & (threat < _CLEAR_LEAD * overlap)
    return sure & (np.bincount(earlier, sure)[earlier] == 1) & (np.bincount(later, sure)[later] == 1)


def _leaps(block: Detections, earlier: Ints, later: Ints) -> tuple[Ints, Ints]:
    """Exact boxes that overlap nothing, and have just one of their like within a body length."""
    ends, starts = (
        np.flatnonzero((np.bincount(rows, minlength=len(block)) == 0) & ~block.jitters)
        for rows in (earlier, later)
    )
    gate = around(centres(block.box[ends]), 3 * block.box[ends, 2:].max(axis=1, keepdims=True).repeat(2, 1))
    a, b = overlapping_pairs(block.frame[ends] + 1, gate, block.frame, block.box)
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
