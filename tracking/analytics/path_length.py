"""A path's length by the divider method: it is resampled in strides that are too long for jitter to take."""

import numpy as np

from tracking.analytics.jitter import jitter_px, without_spikes
from tracking.analytics.smoothing import HALF_WINDOW, corner_rows, fitted_point, smoothed
from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.compiled import inner, kernel

SHARPEST_BEND = 1.3
"""In radians between two strides. Anything sharper is a corner, not a piece of an arc."""
WOBBLE_SIZES = 0.2
"""To and fro within this share of an object's size is sway, not travel. More would hide small circles."""


@kernel()
def resampled(
    times: Floats, points: Floats, seen: Bools, size_px: float
) -> tuple[Floats, Floats, Floats, float]:
    """One track without its jitter.

    Gives each row's smoothed point and its place on the polyline of strides, both of shape (rows, 2); the
    ratio of arc to chord for the step that follows it; and the length of a stride in pixels. A point that
    never gets a stride away from where it began stays in one place.
    """
    jitter = jitter_px(points, seen, size_px)
    # The floor is for drift that is too slow to show from one frame to the next.
    stride = max(4 * jitter, min(size_px / 4, 4.0))
    points = without_spikes(points, stride)
    corners = corner_rows(times, points, jitter)
    smooth = without_spikes(smoothed(times, points, jitter, corners), stride / 2)
    stops = _stride_ends(smooth, stride, corners)
    vertices = _fitted_vertices(times, points, jitter, stops, smooth[stops])
    places, stretch = np.empty_like(points), np.ones(len(points))
    places[:] = vertices[0]
    for k in range(len(stops) - 1):
        rows = slice(stops[k], stops[k + 1] + 1)
        _spread(smooth[rows], vertices[k], vertices[k + 1], places[rows])
        before, after = _turn(vertices, k), _turn(vertices, k + 1)
        if before * after > 0 and max(abs(before), abs(after)) < SHARPEST_BEND:
            stretch[stops[k] : stops[k + 1]] = 1 + before * after / 24
        if 0 < k < len(stops) - 2 and before * after > 0:
            ratio = _corner_ratio(
                times[stops[k - 1 : k + 3]], vertices[k - 1 : k + 3], abs(before), abs(after), jitter
            )
            if ratio > 0:
                stretch[stops[k] : stops[k + 1]] = ratio
    _still_wobble(smooth, places, stretch, WOBBLE_SIZES * size_px)
    return smooth, places, stretch, stride


@inner()
def _still_wobble(points: Floats, places: Floats, stretch: Floats, width: float) -> None:
    """Where a path goes to and fro inside a square of this width, keep only its net movement. In place."""
    way = np.zeros(len(places))
    for i in range(1, len(places)):
        way[i] = way[i - 1] + _distance(places, i - 1, i)
    first = 0
    while first < len(points):
        stop = _confined_until(points, first, width)
        if way[stop - 1] - way[first] <= 3 * width:
            first += max(1, (stop - first) // 2)
            continue
        # The way in and the way out are movement: each lasts until its nearest pass of the middle.
        offsets = np.hypot(
            points[first:stop, 0] - points[first:stop, 0].mean(),
            points[first:stop, 1] - points[first:stop, 1].mean(),
        )
        way_in = np.searchsorted(way[first:stop], way[first] + width, side="right")
        way_out = np.searchsorted(way[first:stop], way[stop - 1] - width)
        start, end = first + offsets[:way_in].argmin(), first + way_out + offsets[way_out:].argmin()
        for i in range(start + 1, end):
            places[i] = places[start] + (places[end] - places[start]) * ((i - start) / (end - start))
        stretch[start:end] = 1
        first = end


@inner()
def _confined_until(points: Floats, first: int, width: float) -> int:
    """The first row that does not fit into one square of this width with all from `first` on."""
    left = right = points[first, 0]
    top = bottom = points[first, 1]
    for i in range(first + 1, len(points)):
        left, right = min(left, points[i, 0]), max(right, points[i, 0])
        top, bottom = min(top, points[i, 1]), max(bottom, points[i, 1])
        if max(right - left, bottom - top) > width:
            return i
    return len(points)


@inner()
def _stride_ends(points: Floats, stride: float, corners: Ints) -> Ints:
    """The rows that are a stride apart. Where the path turns sharply, the stop before moves to the tip."""
    is_corner = np.zeros(len(points), np.bool_)
    is_corner[corners] = True
    stops = [0]
    for i in range(1, len(points)):
        last = stops[-1]
        if _distance(points, last, i) >= stride or (i == len(points) - 1 and last > 0):
            before = stops[max(len(stops) - 2, 0)]
            tip, longest = last, _distance(points, before, last) + _distance(points, last, i)
            for j in range(last + 1, i):
                way = (
                    _distance(points, before, j)
                    + _distance(points, j, i)
                    - (0 if is_corner[j] else stride / 8)
                )
                if way > longest:
                    tip, longest = j, way
            if last > 0:
                stops[-1] = tip
            stops.append(i)
    return np.array(stops)


@inner()
def _fitted_vertices(times: Floats, points: Floats, jitter: float, stops: Ints, vertices: Floats) -> Floats:
    """Where a stride takes many rows, its ends are the luckiest of many errors: fit them over all of it."""
    for k, stop in enumerate(stops):
        # Not just its own two strides: a freak of noise in a long rest makes several short ones.
        half_window = 0
        for other in range(max(k - 2, 0), min(k + 3, len(stops) - 1)):
            half_window = max(half_window, stops[other + 1] - stops[other])
        if half_window > 2 * HALF_WINDOW:
            x, y, half_window = fitted_point(times, points, jitter, stop, half_window)
            if half_window > HALF_WINDOW:
                vertices[k, 0], vertices[k, 1] = x, y
    return vertices


@inner()
def _spread(points: Floats, start: Floats, end: Floats, places: Floats) -> None:
    """Place a stride's rows along it, never going back, so that its length is spent when they move."""
    x, y = end[0] - start[0], end[1] - start[1]
    square = max(x * x + y * y, 1e-12)
    share = 1.0
    for i in range(len(points) - 2, 0, -1):
        along = ((points[i, 0] - start[0]) * x + (points[i, 1] - start[1]) * y) / square
        share = max(0.0, min(share, along))
        places[i, 0], places[i, 1] = start[0] + share * x, start[1] + share * y
    places[-1, 0], places[-1, 1] = end[0], end[1]


@inner()
def _corner_ratio(times: Floats, vertices: Floats, before: float, after: float, jitter: float) -> float:
    """The ratio of way to chord, if the middle one of three strides cuts a corner; otherwise 0.

    The corner is where the outer two would meet. It is believed if the way by it keeps up their speed,
    and does so better than the chord.
    """
    if not SHARPEST_BEND < before + after < np.pi:
        return 0.0
    chord, durations = _distance(vertices, 1, 2), times[1:] - times[:-1]
    way = chord * (np.sin(before) + np.sin(after)) / np.sin(before + after)
    arriving = _distance(vertices, 0, 1) * durations[1] / durations[0]
    leaving = _distance(vertices, 2, 3) * durations[1] / durations[2]
    is_steady = max(abs(arriving - way), abs(leaving - way)) < 4 * jitter
    return way / chord if is_steady and arriving + leaving > way + chord else 0.0


@inner()
def _turn(vertices: Floats, k: int) -> float:
    """The signed angle between the strides that meet at a vertex; at either end, that at the next vertex."""
    if len(vertices) < 4:
        return 0.0
    k = max(1, min(k, len(vertices) - 2))
    x1, y1 = vertices[k, 0] - vertices[k - 1, 0], vertices[k, 1] - vertices[k - 1, 1]
    x2, y2 = vertices[k + 1, 0] - vertices[k, 0], vertices[k + 1, 1] - vertices[k, 1]
    return np.arctan2(x1 * y2 - y1 * x2, x1 * x2 + y1 * y2)


@inner()
def _distance(points: Floats, i: int, j: int) -> float:
    return np.sqrt((points[i, 0] - points[j, 0]) ** 2 + (points[i, 1] - points[j, 1]) ** 2)
