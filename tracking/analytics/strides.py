"""A path's length as a pair of dividers finds it: in strides too long for jitter to take."""

import numpy as np
from numba import njit

from tracking.analytics.jitter import jitter_px, without_spikes
from tracking.analytics.smoothing import REACH, corner_rows, settled, smoothed
from tracking.core.arrays import Bools, Floats, Ints

SHARPEST_BEND = 1.3
"""In radians between two strides. Anything sharper is a corner, not a piece of an arc."""


@njit(cache=True, nogil=True)
def pace_out(
    times: Floats, points: Floats, seen: Bools, size_px: float
) -> tuple[Floats, Floats, Floats, float]:
    """One track without its jitter.

    Gives each row's smoothed point; its place on the chain of strides; the ratio of arc to chord for
    the step that follows it; and the length of a stride. A point that never gets a stride away from
    where it began stays in one place.
    """
    jitter = jitter_px(points, seen, size_px)
    # The floor is for slow wobble, such as breathing, which does not show from one frame to the next.
    stride = max(4 * jitter, min(size_px / 4, 4.0))
    points = without_spikes(points, stride)
    corners = corner_rows(times, points, jitter)
    smooth = without_spikes(smoothed(times, points, jitter, corners), stride / 2)
    stops = _footfalls(smooth, stride, corners)
    marks = _marks(times, points, jitter, stops, smooth[stops])
    places, stretch = np.empty_like(points), np.ones(len(points))
    places[:] = marks[0]
    for k in range(len(stops) - 1):
        rows = slice(stops[k], stops[k + 1] + 1)
        _advance(smooth[rows], marks[k], marks[k + 1], places[rows])
        before, after = _turn(marks, k), _turn(marks, k + 1)
        if before * after > 0 and max(abs(before), abs(after)) < SHARPEST_BEND:
            stretch[stops[k] : stops[k + 1]] = 1 + before * after / 24
        if 0 < k < len(stops) - 2 and before * after > 0:
            detour = _detour(
                times[stops[k - 1 : k + 3]], marks[k - 1 : k + 3], abs(before), abs(after), jitter
            )
            if detour > 0:
                stretch[stops[k] : stops[k + 1]] = detour
    return smooth, places, stretch, stride


@njit(cache=True, nogil=True)
def _footfalls(points: Floats, stride: float, corners: Ints) -> Ints:
    """The rows that are a stride apart. Where the path turns sharply, the stop before moves to the tip."""
    is_corner = np.zeros(len(points), np.bool_)
    is_corner[corners] = True
    stops = [0]
    for i in range(1, len(points)):
        last = stops[-1]
        if _apart(points, last, i) >= stride or (i == len(points) - 1 and last > 0):
            before = stops[max(len(stops) - 2, 0)]
            tip, longest = last, _apart(points, before, last) + _apart(points, last, i)
            for j in range(last + 1, i):
                way = _apart(points, before, j) + _apart(points, j, i) - (0 if is_corner[j] else stride / 8)
                if way > longest:
                    tip, longest = j, way
            if last > 0:
                stops[-1] = tip
            stops.append(i)
    return np.array(stops)


@njit(cache=True, nogil=True)
def _marks(times: Floats, points: Floats, jitter: float, stops: Ints, marks: Floats) -> Floats:
    """Where a stride takes many rows, its ends are the luckiest of many errors: fit them over all of it."""
    for k, stop in enumerate(stops):
        # Not just its own two strides: a freak of noise in a long rest makes several short ones.
        reach = 0
        for other in range(max(k - 2, 0), min(k + 3, len(stops) - 1)):
            reach = max(reach, stops[other + 1] - stops[other])
        if reach > 2 * REACH:
            x, y, reach = settled(times, points, jitter, stop, reach)
            if reach > REACH:
                marks[k, 0], marks[k, 1] = x, y
    return marks


@njit(cache=True, nogil=True)
def _advance(points: Floats, start: Floats, end: Floats, places: Floats) -> None:
    """Place a stride's rows along it, never going back, so that its length is spent when they move."""
    x, y = end[0] - start[0], end[1] - start[1]
    square = max(x * x + y * y, 1e-12)
    share = 1.0
    for i in range(len(points) - 2, 0, -1):
        along = ((points[i, 0] - start[0]) * x + (points[i, 1] - start[1]) * y) / square
        share = max(0.0, min(share, along))
        places[i, 0], places[i, 1] = start[0] + share * x, start[1] + share * y
    places[-1, 0], places[-1, 1] = end[0], end[1]


@njit(cache=True, nogil=True)
def _detour(times: Floats, marks: Floats, before: float, after: float, jitter: float) -> float:
    """The ratio of way to chord, if the middle one of three strides cuts a corner; otherwise 0.

    The corner is where the outer two would meet. It is believed if the way by it keeps up their speed,
    and does so better than the chord.
    """
    if not SHARPEST_BEND < before + after < np.pi:
        return 0.0
    chord, durations = _apart(marks, 1, 2), times[1:] - times[:-1]
    way = chord * (np.sin(before) + np.sin(after)) / np.sin(before + after)
    arriving = _apart(marks, 0, 1) * durations[1] / durations[0]
    leaving = _apart(marks, 2, 3) * durations[1] / durations[2]
    is_steady = max(abs(arriving - way), abs(leaving - way)) < 4 * jitter
    return way / chord if is_steady and arriving + leaving > way + chord else 0.0


@njit(cache=True, nogil=True)
def _turn(marks: Floats, k: int) -> float:
    """The signed angle between the strides that meet at a mark; at either end, that at the next mark."""
    if len(marks) < 4:
        return 0.0
    k = max(1, min(k, len(marks) - 2))
    x1, y1 = marks[k, 0] - marks[k - 1, 0], marks[k, 1] - marks[k - 1, 1]
    x2, y2 = marks[k + 1, 0] - marks[k, 0], marks[k + 1, 1] - marks[k, 1]
    return np.arctan2(x1 * y2 - y1 * x2, x1 * x2 + y1 * y2)


@njit(cache=True, nogil=True)
def _apart(points: Floats, i: int, j: int) -> float:
    return np.sqrt((points[i, 0] - points[j, 0]) ** 2 + (points[i, 1] - points[j, 1]) ** 2)
