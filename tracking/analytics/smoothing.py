"""Where a point would be without its jitter: on local parabolas, which stop at the path's corners."""

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.compiled import inner, kernel

HALF_WINDOW = 12
"""The most rows on either side of a point that have a say in its place."""
CORNER_EVIDENCE = 6.0
"""By how many variances of the jitter two straight legs must fit better than a parabola."""


@kernel()
def smoothed(times: Floats, points: Floats, jitter: float, corners: Ints) -> Floats:
    """Every point's place. `corners` are rows, from the first to the last."""
    smooth = points.copy()
    for leg in range(len(corners) - 1):
        rows = slice(corners[leg], corners[leg + 1] + 1)
        leg_times, leg_points = times[rows], points[rows]
        for i in range(len(leg_times)):
            x, y, _ = fitted_point(leg_times, leg_points, jitter, i, HALF_WINDOW)
            row = corners[leg] + i
            if i == 0 and leg > 0:
                x, y = (x + smooth[row, 0]) / 2, (y + smooth[row, 1]) / 2
            smooth[row, 0], smooth[row, 1] = x, y
    return smooth


@inner()
def fitted_point(
    times: Floats, points: Floats, jitter: float, at: int, half_window: int
) -> tuple[float, float, int]:
    """A point's place on the widest parabola that fits within the jitter, and that fit's half window."""
    while half_window >= 2 and len(points) > 3:
        first = max(0, min(at - half_window, len(points) - 2 * half_window - 1))
        stop = min(len(points), first + 2 * half_window + 1)
        x, y, misfit = _fit(times, points, first, stop, at, False)
        if misfit <= jitter**2 * _plausible_misfit(stop - first, 3.0):
            return x, y, half_window
        half_window = _narrower(half_window)
    return points[at, 0], points[at, 1], 0


@inner()
def corner_rows(times: Floats, points: Floats, jitter: float) -> Ints:
    """The first row, the last, and those where the object bounces, darts off or stops dead."""
    evidence = np.zeros(len(points))
    for i in range(2, len(points) - 2):
        half_window = min(HALF_WINDOW, i, len(points) - 1 - i)
        while half_window >= 2:
            first, stop = i - half_window, i + half_window + 1
            as_curve = _fit(times, points, first, stop, i, False)[2] / jitter**2
            if as_curve <= _plausible_misfit(stop - first, -0.5):
                break
            as_corner = _fit(times, points, first, stop, i, True)[2] / jitter**2
            if as_corner <= _plausible_misfit(stop - first, 3.0):
                evidence[i] = as_curve - as_corner
                break
            half_window = _narrower(half_window)
    rows = [0]
    for i in range(2, len(points) - 2):
        if evidence[i] > CORNER_EVIDENCE and evidence[i] >= evidence[max(0, i - 4) : i + 5].max():
            rows.append(i)
    rows.append(len(points) - 1)
    return np.array(rows)


@inner()
def _narrower(half_window: int) -> int:
    return 2 if half_window == 3 else half_window // 2


@inner()
def _plausible_misfit(rows: int, deviations: float) -> float:
    """So many standard deviations above the mean of the chi-squared misfit that pure jitter leaves."""
    freedom = 2 * (rows - 3)
    return freedom + deviations * np.sqrt(2 * freedom)


@inner(fastmath=True)
def _fit(
    times: Floats, points: Floats, first: int, stop: int, at: int, kinked: bool
) -> tuple[float, float, float]:
    """Least squares of a + b t + c t^2, or of a + b t + c |t|: x and y at t = 0, and the misfit."""
    scale = 1 / max(times[stop - 1] - times[first], 1e-12)
    sum_t = sum_u = tt = tu = uu = x0 = x1 = x2 = y0 = y1 = y2 = squares = 0.0
    for j in range(first, stop):
        t = (times[j] - times[at]) * scale
        u = abs(t) if kinked else t * t
        x, y = points[j, 0] - points[at, 0], points[j, 1] - points[at, 1]
        sum_t, sum_u, tt, tu, uu = sum_t + t, sum_u + u, tt + t * t, tu + t * u, uu + u * u
        x0, x1, x2 = x0 + x, x1 + x * t, x2 + x * u
        y0, y1, y2 = y0 + y, y1 + y * t, y2 + y * u
        squares += x * x + y * y
    # Gram-Schmidt: 1, t - mean and u - slope (t - mean) - level are orthogonal over these rows.
    count = stop - first
    mean, level = sum_t / count, sum_u / count
    line_norm = max(tt - mean * sum_t, 1e-12)
    slope = (tu - mean * sum_u) / line_norm
    bend_norm = max(uu - level * sum_u - slope * slope * line_norm, 1e-12)
    x1, y1 = x1 - mean * x0, y1 - mean * y0
    x2, y2 = x2 - slope * x1 - level * x0, y2 - slope * y1 - level * y0
    line, bend = -mean / line_norm, (slope * mean - level) / bend_norm
    explained = (x0**2 + y0**2) / count + (x1**2 + y1**2) / line_norm + (x2**2 + y2**2) / bend_norm
    return (
        points[at, 0] + x0 / count + x1 * line + x2 * bend,
        points[at, 1] + y0 / count + y1 * line + y2 * bend,
        squares - explained,
    )
