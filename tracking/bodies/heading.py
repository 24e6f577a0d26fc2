"""Head against tail, settled over each whole track at once.

Row t gives the heading h the score  Re(d_t exp(-ih)) + Re(e_t exp(-2ih)).  The first term points: it sums
the travel, the body's skew and its appendage. The second only lies along the body's long axis. Turning from
one row to the next costs in proportion to the angle, and Viterbi's algorithm finds the best course.

Whether the pointed end or the thin part is in front differs between a mouse, a fish and an animal on a cable.
So it is learnt from the video: animals move forwards far more often than backwards.
"""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.compiled import kernel


@dataclass(frozen=True)
class _Weights:
    """Scores are per second, so that the frame rate does not matter."""

    axis: float = 150.0
    """For a body that is a line. It holds the heading to the axis against all other signs."""
    travel: float = 6.0
    """At a body length a second or more. More makes an animal that backs away turn round."""
    shape: float = 10.0
    """For a sign of shape that always agrees with the travel."""
    turn: float = 2.0
    """Per radian. With less the heading follows each odd mask, and with more it lags in sharp turns."""
    odd_area: float = 0.25
    """A mask whose log area is this far from its track's counts half: it has a shadow, or lacks a part."""
    prior_s: float = 0.5
    """That a thin part is a tail counts for as much as this much travel."""


_WEIGHTS = _Weights()
_ANGLES = 72
_TURNED = np.exp(-2j * np.pi * np.arange(_ANGLES) / _ANGLES)
_TRAVEL_S = 0.15
_LEAST_ELONGATION = 0.1
"""That of an ellipse whose axes differ by a tenth. A rounder body has no heading to tell."""


def headings(shapes: np.ndarray, time_s: Floats, rows_by_id: dict[int, Ints], fps: float) -> Floats:
    """Degrees for each row of `reading.SHAPE` records; NaN without a shape, or if none can be told."""
    tracks = [known for rows in rows_by_id.values() if len(known := rows[~np.isnan(shapes["area_px"][rows])])]
    travel, found = np.zeros(len(shapes), complex), np.full(len(shapes), np.nan)
    trust = np.zeros(len(shapes))
    for rows in tracks:
        travel[rows] = _travel(shapes[rows], time_s[rows])
        oddness = np.log(shapes["area_px"][rows] / np.median(shapes["area_px"][rows])) / _WEIGHTS.odd_area
        trust[rows] = 1 / (1 + oddness**4)
    elongation, skew, appendage = (
        np.nan_to_num(shapes[name]) for name in ("elongation", "skew", "appendage")
    )
    elongation, skew = trust * elongation, trust * _scaled(skew)
    # People seen from the side go across their long axis, and what lies along it is not their heading.
    if not tracks or (travel**2 * elongation.conj()).real.sum() < -0.1 * np.abs(travel**2 * elongation).sum():
        return found
    prior = _WEIGHTS.prior_s * fps
    pointing = _WEIGHTS.travel * travel
    for sign, assumed in ((skew, 0.0), (appendage, -1.0)):
        agreement = ((sign * travel.conj()).real.sum() + assumed * prior) / (
            np.abs(sign * travel).sum() + prior
        )
        pointing += _WEIGHTS.shape * agreement * sign
    for rows in tracks:
        if (
            np.median(np.abs(elongation[rows])) >= _LEAST_ELONGATION
            or np.median(np.abs(appendage[rows])) > 0.3
        ):
            turn_cost = _WEIGHTS.turn / np.maximum(np.diff(time_s[rows], prepend=0) * fps / 3, 1)
            found[rows] = _best_course(
                pointing[rows] / fps, _WEIGHTS.axis * elongation[rows] / fps, turn_cost
            )
    return np.degrees(found) % 360


def _travel(shapes: np.ndarray, time_s: Floats) -> np.ndarray:
    """The velocity in body lengths a second, up to a size of 1."""
    later, earlier = (
        np.interp(time_s + lead_s, time_s, shapes["centre"]) for lead_s in (_TRAVEL_S, -_TRAVEL_S)
    )
    velocity = (later - earlier) / (2 * _TRAVEL_S * np.median(shapes["length_px"]))
    return velocity / np.maximum(np.abs(velocity), 1)


def _scaled(sign: np.ndarray) -> np.ndarray:
    """In units of its usual size, up to 1."""
    usual = np.median(np.abs(sign[sign != 0])) if sign.any() else 1.0
    return sign / np.maximum(np.abs(sign), usual)


@kernel()
def _best_course(pointing: np.ndarray, axial: np.ndarray, turn_cost: Floats) -> Floats:
    """The radians that maximise the sum of the scores, less `turn_cost` for each radian into each row."""
    step = 2 * np.pi / _ANGLES
    total, came_from = np.zeros(_ANGLES), np.empty((len(pointing), _ANGLES), np.uint8)
    for row in range(len(pointing)):
        for at in range(_ANGLES):
            came_from[row, at] = at
        # The distance transform on a circle: two laps in each sense.
        for sense in (1, -1):
            for lap in range(2 * _ANGLES):
                at, beside = sense * lap % _ANGLES, sense * (lap - 1) % _ANGLES
                turned = total[beside] - turn_cost[row] * step
                if turned > total[at]:
                    total[at], came_from[row, at] = turned, came_from[row, beside]
        for at in range(_ANGLES):
            total[at] += (pointing[row] * _TURNED[at] + axial[row] * (_TURNED[at] * _TURNED[at])).real
    course, at = np.empty(len(pointing)), 0
    for other in range(_ANGLES):
        at = other if total[other] > total[at] else at
    for row in range(len(pointing) - 1, -1, -1):
        course[row], at = at * step, came_from[row, at]
    return course
