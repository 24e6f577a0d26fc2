"""Smooth shapes at positions between pixels, in the coordinates of a box."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import ArrayLike

from tracking.core.arrays import Bytes, Floats
from tracking.simulation.actor import Colour

_SHIFT = 4
_CIRCLE = np.exp(2j * np.pi * np.arange(24) / 24).view(float).reshape(-1, 2)


@dataclass(frozen=True, eq=False)
class Brush:
    """Paints on a canvas. The point (0, 0) lies at `origin`; the rows of `axes` are the steps to 1."""

    canvas: Bytes
    origin: Floats
    axes: Floats

    @classmethod
    def inside(cls, canvas: Bytes, box: ArrayLike) -> "Brush":
        """From (0, 0) at a box's top left to (1, 1) at its bottom right."""
        corner, size = np.reshape(box, (2, 2))
        return cls(canvas, corner, np.diag(size))

    def mirrored(self) -> "Brush":
        """Left for right."""
        return replace(self, origin=self.origin + self.axes[0], axes=self.axes * [[-1], [1]])

    def polygon(self, colour: Colour, points: ArrayLike) -> None:
        """Fill the shape with these corners."""
        cv2.fillPoly(self.canvas, [self._fixed(points)], colour, cv2.LINE_AA, _SHIFT)

    def block(self, colour: Colour, left: float, top: float, right: float, bottom: float) -> None:
        """Fill a rectangle."""
        self.polygon(colour, [(left, top), (right, top), (right, bottom), (left, bottom)])

    def oval(self, colour: Colour, x: float, y: float, x_radius: float, y_radius: float) -> None:
        """Fill an ellipse."""
        self.polygon(colour, _CIRCLE * (x_radius, y_radius) + (x, y))

    def stroke(self, colour: Colour, points: ArrayLike, width: float) -> None:
        """A line with round ends, whose width is a share of the box's height."""
        thickness = max(1, round(width * float(np.hypot(*self.axes[1])) - 1))
        cv2.polylines(self.canvas, [self._fixed(points)], False, colour, thickness, cv2.LINE_AA, _SHIFT)

    def _fixed(self, points: ArrayLike) -> np.ndarray:
        # OpenCV puts whole numbers at the centres of pixels; boxes put them at the corners.
        return np.rint((np.asarray(points) @ self.axes + self.origin - 0.5) * 2**_SHIFT).astype(np.int32)


def shade(colour: Colour, factor: float) -> Colour:
    """The colour, darker or lighter."""
    red, green, blue = (min(255, round(value * factor)) for value in colour)
    return red, green, blue
