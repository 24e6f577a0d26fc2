"""Positions in metres and the like. Tracks are in pixels, so these go onto the video's picture or a plan."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from tracking.core.arrays import Floats

if TYPE_CHECKING:
    from tracking.core.calibration import Calibration

METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "nm": 1e-9, "inch": 0.0254, "ft": 0.3048}
_SPELLINGS = {
    "px": "px pixel pixels",
    "m": "meter meters metre metres",
    "um": "\N{MICRO SIGN}m \N{GREEK SMALL LETTER MU}m micron microns micrometer micrometre "
    r"micrometers micrometres \u00b5m",  # The last is how ImageJ writes it in a TIFF file.
    "inch": "in inches",
    "ft": "feet",
}
_UNITS = {word: unit for unit in ("px", *METRES) for word in (unit, *_SPELLINGS.get(unit, "").split())}
PLAN_PX = 960
"""The longer side of a plan, less its margins."""
_MARGIN_PX = 32


def unit_named(word: str) -> str | None:
    """ "px" or one of METRES, for a unit as files spell it."""
    return _UNITS.get(word.strip().lower())


@dataclass(frozen=True)
class Scale:
    """How a file's own positions became pixels."""

    unit: str
    px_per_unit: float
    origin_px: tuple[float, float] = (0.0, 0.0)
    y_up: bool = False
    is_plan: bool = False
    """Whether the pixels are those of a drawing that was made to fit, and not those of any footage."""

    @classmethod
    def of_plan(cls, boxes: Floats, unit: str, y_up: bool) -> tuple["Scale", tuple[int, int]]:
        """The scale and size of a plan that shows all these boxes, which are in the unit."""
        corners = (
            np.concatenate([boxes[:, :2], boxes[:, :2] + boxes[:, 2:]]) if len(boxes) else np.zeros((1, 2))
        )
        longest = float(np.ptp(corners, axis=0).max())
        unplaced = cls(unit, PLAN_PX / (longest if longest > 1e-6 else 1), y_up=y_up, is_plan=True)
        near, far = np.quantile(unplaced.to_pixels(corners), [0, 1], axis=0)
        size = 2 * np.ceil(np.maximum(far - near, PLAN_PX / 3) / 2 + _MARGIN_PX - 1e-6)
        x, y = ((size - near - far) / 2).tolist()
        return replace(unplaced, origin_px=(x, y)), (int(size[0]), int(size[1]))

    @property
    def _factors(self) -> Floats:
        return self.px_per_unit * np.array([1, -1 if self.y_up else 1])

    def to_pixels(self, points: Floats) -> Floats:
        """Points of shape (..., 2), from the file's unit."""
        return np.asarray(points) * self._factors + self.origin_px

    def from_pixels(self, points_px: Floats) -> Floats:
        """The reverse of `to_pixels`."""
        return (np.asarray(points_px) - self.origin_px) / self._factors

    def calibration(self) -> "Calibration":
        """The way back from pixels to the file's own positions, in metres."""
        from tracking.core.calibration import GroundPoints

        corners_px = PLAN_PX * np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
        ground_m = self.from_pixels(corners_px) * METRES[self.unit]
        return GroundPoints.model_validate({"points": corners_px.tolist(), "ground_m": ground_m.tolist()})
