"""A model's scores as probabilities in this video."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from tracking.core.arrays import Floats
from tracking.core.boxes import areas, shared_areas
from tracking.core.detection_rows import DetectionRows
from tracking.solvers.neighbours import overlapping_pairs


@dataclass(frozen=True)
class _Calibration:
    """In log odds, where no unit is given."""

    slope: float = 1.6
    """Scores say too little at both ends. Less keeps false boxes, and more drops the half hidden."""
    at_cut: float = -0.3
    """Of a box at its family's cut, before the video is seen."""
    within_another: float = 1.5
    """What a box loses if a surer one holds it whole: it may be a part, or a double."""
    journey: float = 2.0
    """In its own sizes: a box that is followed so far through the scene is an object's."""
    of_travellers: tuple[float, float] = (1.5, 4.5)
    """The scale is shifted until the median of such boxes lies in this range."""
    most_shift: float = 2.0
    half_trust: int = 50
    """With so many such boxes, half of the shift is made."""


_CALIBRATION = _Calibration()


def calibrated(boxes: DetectionRows, travel: Floats) -> Floats:
    """The probability that each box is an object's own, shape (rows,).

    `travel` is how far each could be followed, in its own sizes. The scale is learnt on what moves, since
    only that is known to be real, and then holds for what stands too.
    """
    c = _CALIBRATION
    log_odds = c.slope * logit(boxes.confidence.clip(1e-4, 1 - 1e-4)) + c.at_cut
    held = _held_share(boxes)
    if len(real := log_odds[(travel >= c.journey) & (held < 0.5)]):
        shift = np.clip(np.median(real), *c.of_travellers) - np.median(real)
        log_odds += np.clip(shift, -c.most_shift, c.most_shift) * len(real) / (len(real) + c.half_trust)
    return expit(log_odds - c.within_another * held).astype(np.float32)


def _held_share(boxes: DetectionRows) -> Floats:
    """The largest share of each box that lies in one surer box, which is itself above the cut."""
    a, b = overlapping_pairs(boxes.frame, boxes.box, boxes.frame, boxes.box)
    is_surer = boxes.confidence[b] > np.maximum(boxes.confidence[a], 0.4)
    a, b, share = a[is_surer], b[is_surer], np.zeros(len(boxes))
    np.maximum.at(share, a, shared_areas(boxes.box[a], boxes.box[b]) / areas(boxes.box[a]))
    return share
