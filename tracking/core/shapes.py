"""The named shapes of a layout, in the pixels of the picture as a player shows it."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import StringConstraints, model_validator

from tracking.core.arrays import Floats
from tracking.core.calibration import Place
from tracking.core.limits import limits
from tracking.core.options import Options, option

Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80, pattern=r"^[^\x00-\x1f]*$")
]
_CIRCLE_CORNERS = 120


class Line(Options):
    """A counting line. Forward is from the left to the right of someone who walks along it."""

    name: Name
    points: tuple[Place, Place]
    arm: bool = option(False, "It lies across an arm of a junction. Two or more give turning movements.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if np.ptp(self.points, axis=0).max() < 1e-3:
            raise ValueError(f"the line {self.name!r} starts and ends at the same point")
        return self


class Outline(Options):
    """A polygon by its corners, or a circle by its centre and a point on its rim."""

    name: Name
    shape: Literal["polygon", "circle"] = "polygon"
    points: tuple[Place, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        most = limits().polygon_points
        if self.shape == "circle" and not len(set(self.points)) == len(self.points) == 2:
            raise ValueError(f"the circle {self.name!r} needs its centre and one point on its rim")
        if self.shape == "polygon" and not 3 <= len(set(self.points)) <= len(self.points) <= most:
            raise ValueError(f"the outline of {self.name!r} needs 3 to {most} different points")
        return self

    @property
    def corners(self) -> Floats:
        """The outline as a polygon, shape (corners, 2)."""
        points = np.array(self.points)
        if self.shape == "polygon":
            return points
        angles = np.linspace(0, 2 * np.pi, _CIRCLE_CORNERS, endpoint=False)
        return points[0] + np.hypot(*points[1] - points[0]) * np.c_[np.cos(angles), np.sin(angles)]


class Zone(Outline):
    """A region in which time, distance and visits are counted. Zones of one name are one zone."""

    entry: Literal["centre", "nose", "body"] = option(
        "centre", "What must be inside for a visit to begin: the measured point, the nose or the whole body."
    )
    role: Literal["arm", "target", "control"] | None = option(
        None, "Arms give a maze's alternation. Target and control zones give the preference index."
    )


class Stimulus(Outline):
    """An object that animals explore, drawn along its own edge. Objects of one name are one object."""

    novel: bool = option(False, "Novel and other objects give the discrimination index.")


class Wall(Outline):
    """The edge of one arena's floor."""

    start_s: float | None = option(None, "When this arena's trial starts, in the video's time.", "s", ge=0)
