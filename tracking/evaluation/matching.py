"""Three ways to say how alike two boxes are, from 0 to 1. A match needs one half."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import centres, feet, iou
from tracking.core.errors import InputError
from tracking.core.tracks import Tracks

if TYPE_CHECKING:
    from tracking.core.calibration import Calibration

THRESHOLD = 0.5
EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True)
class Overlap:
    """Intersection over union, as MOTChallenge scores."""

    def __str__(self) -> str:
        return "boxes match at an IoU of 0.5 or more"

    def places(self, boxes: Floats) -> Floats:
        """What `similarity` compares."""
        return boxes

    def spans(self, places: Floats) -> tuple[Floats, Floats]:
        """Intervals along x. Two places have no similarity unless theirs meet."""
        return places[:, 0], places[:, 0] + places[:, 2]

    def similarity(self, a: Floats, b: Floats) -> Floats:
        """Of each row of one with the same row of the other."""
        return iou(a, b)


@dataclass(frozen=True)
class Within:
    """The distance between centres in pixels, for labels that are points or have another size."""

    distance: float
    is_derived: bool = False
    """Whether it comes from the objects' size, and not from the user."""
    unit: str = "px"
    px_per_unit: float = 1.0
    """What it is put in for people, where the pixels are only those of a plan."""

    def __post_init__(self) -> None:
        if not 1e-9 <= self.distance <= 1e9:
            raise InputError(f"The distance for a match must be a positive number, not {self.distance:g}.")

    def __str__(self) -> str:
        return f"centres match within {self.distance / self.px_per_unit:g} {self.unit}"

    def places(self, boxes: Floats) -> Floats:
        """What `similarity` compares."""
        return centres(boxes)

    def spans(self, places: Floats) -> tuple[Floats, Floats]:
        """Intervals along x. Two places have no similarity unless theirs meet."""
        return places[:, 0] - self.distance, places[:, 0] + self.distance

    def similarity(self, a: Floats, b: Floats) -> Floats:
        """Falls evenly from 1, through one half at the distance, to 0 at twice that."""
        return 1 - np.linalg.norm(a - b, axis=1) / (2 * self.distance)


@dataclass(frozen=True, init=False)
class OnGround(Within):
    """The distance between feet in metres, as PETS scores."""

    calibration: "Calibration" = field(kw_only=True)

    def __init__(self, calibration: "Calibration", distance: float = 1.0) -> None:
        super().__init__(distance)
        object.__setattr__(self, "calibration", calibration)

    def __str__(self) -> str:
        return f"feet match within {self.distance:g} m on the ground"

    def places(self, boxes: Floats) -> Floats:
        """Feet on the ground. Those above the horizon are NaN, and match nothing."""
        return self.calibration.to_ground(feet(boxes))


Matching = Overlap | Within


def fitting(labels: Tracks, result: Tracks, are_points: bool = False) -> Matching:
    """Overlap, unless either side `are_points` or is as small. Then within half the other's usual length."""
    lengths_px = [float(np.median(side.box[:, 2:].max(axis=1))) for side in (labels, result) if len(side)]
    if len(lengths_px) < 2 or not (are_points or min(lengths_px) <= 1):
        return Overlap()
    if max(lengths_px) <= 1:
        raise InputError(
            "The labels and the result are both points, which have no overlap and no size. "
            "Say how near a match must be: by --within, or under Scoring on the site."
        )
    return Within(float(f"{max(lengths_px) / 2:.3g}"), is_derived=True)
