"""How much a track's point shakes.

Jitter comes with each frame, so it is judged by rows and pixels and never by seconds: the same rule
then serves every frame rate.
"""

import numpy as np

from tracking.core.arrays import Bools, Floats
from tracking.core.compiled import inner, kernel

ASSUMED_JITTER_PX = 1.0
LEAST_JITTER_PX = 0.25
"""About what rounding to whole pixels leaves."""
FIFTH_DIFFERENCE = np.array([1.0, -5, 10, -10, 5, -1]) / np.sqrt(252)
"""Scaled to leave the variance of white noise as it is, while smooth movement all but vanishes."""


@kernel()
def jitter_px(points: Floats, seen: Bools, size_px: float) -> float:
    """The standard deviation of the noise along each axis.

    Few rows are read on the high side. Swerves that are large for the object's size are movement.
    """
    squares = np.empty(len(points))
    count = streak = 0
    for i in range(len(points)):
        streak = streak + 1 if seen[i] else 0
        if streak >= len(FIFTH_DIFFERENCE):
            x = y = 0.0
            for back, weight in enumerate(FIFTH_DIFFERENCE):
                x, y = x + weight * points[i - back, 0], y + weight * points[i - back, 1]
            squares[count] = x * x + y * y
            count += 1
    if count == 0:
        return ASSUMED_JITTER_PX
    jitter = np.sqrt(np.median(squares[:count]) / (2 * np.log(2))) * (1 + 1.5 / np.sqrt(count))
    least = max(LEAST_JITTER_PX, ASSUMED_JITTER_PX * min(1.0, 10 / count))
    return min(max(jitter, least), max(1.5 * ASSUMED_JITTER_PX, size_px / 20))


@inner()
def without_spikes(points: Floats, radius_px: float) -> Floats:
    """The points, less the single rows in which a box that stands still leaps away and back."""
    calm = points.copy()
    for i in range(2, len(points) - 2):
        x, y = (points[i - 1, 0] + points[i + 1, 0]) / 2, (points[i - 1, 1] + points[i + 1, 1]) / 2
        spread = 0.0
        for j in (i - 2, i - 1, i + 1, i + 2):
            spread = max(spread, (points[j, 0] - x) ** 2 + (points[j, 1] - y) ** 2)
        if spread < radius_px**2 < (points[i, 0] - x) ** 2 + (points[i, 1] - y) ** 2 - 3 * spread:
            calm[i, 0], calm[i, 1] = x, y
    return calm
