"""From the picture's pixels to metres on the ground, in three ways."""

from itertools import combinations
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from tracking.core.arrays import Floats
from tracking.core.options import Options

Coordinate = Annotated[float, Field(ge=-1e8, le=1e8)]
Place = tuple[Coordinate, Coordinate]


class KnownLength(Options):
    """One scale for the whole picture, which suits a camera that looks straight down."""

    kind: Literal["length"] = "length"
    points: tuple[Place, Place]
    """The ends of the length, in pixels."""
    length_m: float = Field(ge=1e-9, le=1e7)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if np.hypot(*np.subtract(*self.points)) < 1:
            raise ValueError("the two ends of the known length must be at least a pixel apart")
        return self

    @classmethod
    def of_pixel(cls, metres_per_px: float) -> Self:
        """From the size of a pixel, as a microscope's file states it."""
        return cls(points=((0, 0), (100, 0)), length_m=float(np.clip(100 * metres_per_px, 1e-9, 1e7)))

    def to_ground(self, points_px: Floats) -> Floats:
        """Metres from the picture's top left corner."""
        return np.asarray(points_px, float) * (self.length_m / np.hypot(*np.subtract(*self.points)))


class GroundPoints(Options):
    """A flat ground seen at an angle, fixed by four points whose places on it are known."""

    kind: Literal["ground"] = "ground"
    points: tuple[Place, Place, Place, Place]
    """In pixels."""
    ground_m: tuple[Place, Place, Place, Place]

    @model_validator(mode="after")
    def _check(self) -> Self:
        for where, corners in (("in the picture", self.points), ("on the ground", self.ground_m)):
            if _three_are_in_line(np.array(corners)):
                raise ValueError(f"three of the four points lie on one line {where}")
        if np.isnan(self.to_ground(np.array(self.points))).any():
            raise ValueError("the four points are not in the same order in the picture and on the ground")
        return self

    def to_ground(self, points_px: Floats) -> Floats:
        """Metres on the ground; NaN above the horizon."""
        homography = _basis(np.array(self.ground_m)) @ np.linalg.inv(_basis(np.array(self.points)))
        projected = np.asarray(points_px, float) @ homography[:, :2].T + homography[:, 2]
        return projected[..., :2] / np.where(projected[..., 2:] > 0, projected[..., 2:], np.nan)


class TsaiCamera(Options):
    """Tsai's camera model, with the names and units (millimetres, radians) of PETS's files."""

    kind: Literal["tsai"] = "tsai"
    dpx: float = Field(gt=0)
    dpy: float = Field(gt=0)
    focal: float = Field(gt=0)
    kappa1: float
    cx: float
    cy: float
    sx: float = Field(gt=0)
    tx: float
    ty: float
    tz: float
    rx: float
    ry: float
    rz: float

    def to_ground(self, points_px: Floats) -> Floats:
        """Metres on the plane z = 0; NaN above the horizon."""
        from scipy.spatial.transform import Rotation

        to_world = Rotation.from_euler("xyz", [self.rx, self.ry, self.rz]).as_matrix().T
        eye_m = to_world @ [self.tx, self.ty, self.tz] / -1000
        sensor = (np.asarray(points_px, float) - [self.cx, self.cy]) * [self.dpx / self.sx, self.dpy]
        sensor *= 1 + self.kappa1 * np.square(sensor).sum(axis=-1, keepdims=True)
        sight = sensor @ to_world[:, :2].T + self.focal * to_world[:, 2]
        descent = np.where(sight[..., 2:] * eye_m[2] < 0, -sight[..., 2:], np.nan)
        return eye_m[:2] + sight[..., :2] * eye_m[2] / descent


Calibration = Annotated[KnownLength | GroundPoints | TsaiCamera, Field(discriminator="kind")]


def rescaled(calibration: Calibration, x_scale: float, y_scale: float) -> Calibration:
    """The same calibration for the same view in a picture of another size."""
    values = calibration.model_dump()
    if isinstance(calibration, TsaiCamera):
        values |= {"cx": calibration.cx * x_scale, "dpx": calibration.dpx / x_scale}
        values |= {"cy": calibration.cy * y_scale, "dpy": calibration.dpy / y_scale}
    else:
        values["points"] = [(x * x_scale, y * y_scale) for x, y in calibration.points]
    return type(calibration)(**values)


def _basis(corners: Floats) -> Floats:
    """The projective map that takes the three axes and (1, 1, 1) to four corners."""
    columns = np.vstack([corners.T, np.ones(4)])
    return columns[:, :3] * np.linalg.solve(columns[:, :3], columns[:, 3])


def _three_are_in_line(corners: Floats) -> bool:
    least_area = 1e-6 * np.ptp(corners, axis=0).max() ** 2
    return any(abs(np.linalg.det([b - a, c - a])) <= least_area for a, b, c in combinations(corners, 3))
