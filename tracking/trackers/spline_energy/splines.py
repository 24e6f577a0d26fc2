"""Cubic B-splines with a knot at every whole number, fitted by weighted least squares (Eq. 1)."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solveh_banded

from tracking.core.arrays import Floats
from tracking.core.compiled import inner, kernel

MARGIN = 2
"""Knot spans of support before the first point and after the last, in which the curve runs straight on."""


@dataclass(frozen=True, eq=False)
class Spline:
    """A curve in any number of dimensions."""

    first_knot: int
    controls: Floats

    @classmethod
    def through(cls, times: Floats, values: Floats, weights: Floats, stiffness: float) -> "Spline":
        """The least weighted squared error, plus `stiffness` times `bends` squared. Times must rise."""
        first_knot = int(np.floor(times[0])) - MARGIN
        count = int(times[-1] - first_knot) + MARGIN + 4
        bands, sums = _normal_equations(times - first_knot, values, weights, count, stiffness)
        return cls(first_knot, solveh_banded(bands, sums, lower=True, check_finite=False))

    def at(self, times: Floats) -> Floats:
        """The curve's values. Beyond the margin it stands still."""
        return _evaluate(self.controls, times - self.first_knot)

    @property
    def bends(self) -> Floats:
        """The second derivative at each knot. A piece's cubic coefficient is a sixth of its change."""
        return self.controls[2:] - 2 * self.controls[1:-1] + self.controls[:-2]


@inner()
def _basis(u: float) -> tuple[float, float, float, float]:
    v = 1 - u
    return v**3 / 6, 2 / 3 - u * u * (1 - u / 2), 2 / 3 - v * v * (1 - v / 2), u**3 / 6


@kernel()
def _normal_equations(
    times: Floats, values: Floats, weights: Floats, count: int, stiffness: float
) -> tuple[Floats, Floats]:
    bands, sums = np.zeros((4, count)), np.zeros((count, values.shape[1]))
    for i in range(len(times)):
        piece = int(times[i])
        basis = _basis(times[i] - piece)
        for a in range(4):
            for axis in range(values.shape[1]):
                sums[piece + a, axis] += weights[i] * basis[a] * values[i, axis]
            for b in range(a, 4):
                bands[b - a, piece + a] += weights[i] * basis[a] * basis[b]
    # The faint cost of speed settles the curve through a single point.
    for stencil, weight in (((1.0, -2.0, 1.0), stiffness), ((-1.0, 0.0, 1.0), 1e-6 * stiffness)):
        for knot in range(count - 2):
            for a in range(3):
                for b in range(a, 3):
                    bands[b - a, knot + a] += weight * stencil[a] * stencil[b]
    return bands, sums


@kernel()
def _evaluate(controls: Floats, times: Floats) -> Floats:
    values = np.zeros((len(times), controls.shape[1]))
    for i in range(len(times)):
        time = min(max(times[i], 0.0), len(controls) - 3 - 1e-9)
        basis = _basis(time - int(time))
        for a in range(4):
            for axis in range(controls.shape[1]):
                values[i, axis] += basis[a] * controls[int(time) + a, axis]
    return values
