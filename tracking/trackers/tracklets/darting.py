"""Sure links for objects that cover their own width between two frames, as in a time-lapse.

Such an object may overlap a neighbour's next box more than its own, so its course decides.
"""

import numpy as np

from tracking.core.arrays import Floats, Ints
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


def darting_step(detections: Detections, source: Ints, target: Ints) -> float:
    """The median step in pixels between linked rows, or 0 if it is small enough for overlap to tell."""
    if not len(source):
        return 0.0
    step = np.median(
        np.linalg.norm(centres(detections.box[target]) - centres(detections.box[source]), axis=1)
    )
    return float(step) if step > _DARTING * np.median(detections.box[source, 2:].min(axis=1)) else 0.0


def links_by_course(detections: Detections, step: float, steady_area: float) -> tuple[Ints, Ints]:
    """Earlier and later rows. Links without a rival come first; their velocities settle the others in turn.

    The area may change by the factor `steady_area` along a link.
    """
    frame, points, count = detections.frame, centres(detections.box), len(detections)
    a, b = overlapping_pairs(frame + 1, around(points, np.full(2, _GATE * step)), frame, detections.box)
    change = np.abs(np.log(detections.area[a].clip(1e-9) / detections.area[b].clip(1e-9)))
    a, b, change = (column[change < 6 * np.log(steady_area)] for column in (a, b, change))
    way, is_steady = points[b] - points[a], change < np.log(steady_area)
    linked = is_steady & (np.bincount(a)[a] == 1) & (np.bincount(b)[b] == 1)
    for _ in range(_ROUNDS):
        came, goes = np.full((2, count, 2), np.nan, np.float32)
        came[b[linked]] = goes[a[linked]] = way[linked]
        persistence = np.clip(np.nansum(came * goes) / (np.nansum(came**2 + 0 * goes) + 1e-9), 0, 1)
        left = np.flatnonzero(np.isnan(goes[a, 0]) & np.isnan(came[b, 0]))
        misses = [
            np.linalg.norm(way[left] - persistence * known, axis=1)
            for known in (came[a[left]], goes[b[left]])
        ]
        miss = np.nan_to_num((np.fmin(*misses) + np.fmax(*misses)) / 2, nan=step)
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
