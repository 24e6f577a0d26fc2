"""Sure links for objects that cover their own width between two frames, as in a time-lapse.

Such an object may overlap a neighbour's next box more than its own, so its course decides.
"""

import numpy as np

from tracking.core.arrays import Floats, Ints, spans_to_indices
from tracking.core.boxes import around, centres
from tracking.core.detections import Detections
from tracking.solvers.neighbours import overlapping_pairs

_DARTING = 0.5
"""In box widths a frame."""
_GATE = 4.0
"""The side of the square in which an object is looked for, in usual steps."""
_CLEAR_LEAD = 0.7
"""A link is sure if it misses its course by less than this share of what any rival does."""
_ROUNDS = 12
_MOST_RIVALS = 6
"""Per detection. In thicker clutter some course always fits by chance."""


def darting_step(detections: Detections, source: Ints, target: Ints) -> float:
    """The median step in pixels between linked rows, or 0 if it is small enough for overlap to tell."""
    if not len(source):
        return 0.0
    step = np.median(
        np.linalg.norm(centres(detections.box[target]) - centres(detections.box[source]), axis=1)
    )
    return float(step) if step > _DARTING * np.median(detections.box[source, 2:].min(axis=1)) else 0.0


def links_by_course(detections: Detections, step: float, steady_area: float) -> tuple[Ints, Ints]:
    """Earlier and later rows. Links without a rival come first; the others go by their best course.

    The area may change by the factor `steady_area` along a link.
    """
    frame, points = detections.frame, centres(detections.box)
    a, b = overlapping_pairs(frame + 1, around(points, np.full(2, _GATE * step)), frame, detections.box)
    change = np.abs(np.log(detections.area[a].clip(1e-9) / detections.area[b].clip(1e-9)))
    a, b, change = (column[change < 6 * np.log(steady_area)] for column in (a, b, change))
    way, is_steady = points[b] - points[a], change < np.log(steady_area)
    linked = is_steady & (np.bincount(a)[a] == 1) & (np.bincount(b)[b] == 1)
    if len(a) > _MOST_RIVALS * len(detections):
        return a[linked], b[linked]
    # Every two pairs that could follow each other, and how far the second is off the course of the first.
    begin, end = np.searchsorted(a, [b, b + 1])
    first, second = np.repeat(np.arange(len(a)), end - begin), spans_to_indices(begin, end - begin)
    both = linked[first] & linked[second]
    came, goes = way[first[both]], way[second[both]]
    persistence = np.clip((came * goes).sum() / ((came**2).sum() + 1e-9), 0, 1)
    swerve = np.linalg.norm(way[second] - persistence * way[first], axis=1)
    for _ in range(_ROUNDS):
        is_left = ~np.isin(a, a[linked]) & ~np.isin(b, b[linked])
        left, possible = np.flatnonzero(is_left), is_left | linked
        misses = np.full((2, len(a)), step)
        for side, own, other in ((0, second, first), (1, first, second)):
            misses[side, own[possible[other]]] = np.inf
            np.minimum.at(misses[side], own[possible[other]], swerve[possible[other]])
        miss = misses.mean(axis=0)[left]
        rival = np.minimum(_best_other(miss, a[left]), _best_other(miss, b[left]))
        sure = is_steady[left] & (miss < _CLEAR_LEAD * np.minimum(rival, _GATE / 2 * step))
        if not sure.any():
            break
        linked[left[sure]] = True
    return a[linked], b[linked]


def _best_other(miss: Floats, row: Ints) -> Floats:
    """For each pair, the least miss among the other pairs of its row."""
    order = np.lexsort((miss, row))
    rows, misses = np.r_[row[order], -1], np.r_[miss[order], np.inf]
    first = np.searchsorted(rows[:-1], rows[:-1])
    other = first + (first == np.arange(len(order)))
    best = np.empty(len(order))
    best[order] = np.where(rows[other] == rows[:-1], misses[other], np.inf)
    return best
