"""Crossings of lines and visits to zones.

Both are judged by the encounter: all that a track does between two moments at which it is clear
of the shape. However it hovers in between, an encounter is at most one crossing or one visit.
"""

import numpy as np
from numba import njit

from tracking.analytics.paths import Paths
from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.layout import Line, Zone


def crossings(paths: Paths, line: Line) -> tuple[Ints, Bools, Floats]:
    """Per crossing: the first row past the line, whether it went forward, and where in its step it fell."""
    ends = np.array(line.points)
    along, offset = ends[1] - ends[0], paths.point - ends[0]
    rightness = offset @ [-along[1], along[0]]
    # A step's sense is +1 from left to right, -1 the other way, and 0 if it stays on its side.
    sense = paths.steps((rightness > 0).astype(float))
    step = np.flatnonzero(sense)
    share = rightness[step] / (rightness[step] - rightness[step + 1])
    meeting = (offset[step] + share[:, None] * (offset[step + 1] - offset[step])) @ along / (along @ along)
    moves = np.bincount(paths.track, paths.lengths(paths.place), len(paths.ids)) > 0
    step = step[(meeting >= 0) & (meeting <= 1) & moves[paths.track[step]]]

    encounter = _encounters(paths, _outside_by(paths.point, ends))[step]
    step_counts = sense[step] * np.bincount(encounter, sense[step])[encounter] > 0
    counted = step[step_counts][np.unique(encounter[step_counts], return_index=True)[1]]
    return counted + 1, sense[counted] > 0, rightness[counted] / (rightness[counted] - rightness[counted + 1])


def visits(paths: Paths, zone: Zone) -> tuple[Bools, Ints, Floats]:
    """Whether each row is in the zone; the first row of each visit; and its seconds inside."""
    outside_by = _outside_by(paths.point, np.array(zone.points))
    inside = outside_by < 0
    rows = np.flatnonzero(inside)
    _, firsts, visit = np.unique(_encounters(paths, outside_by)[rows], return_index=True, return_inverse=True)
    return inside, rows[firsts], np.bincount(visit, paths.step_s[rows]).astype(float)


def _encounters(paths: Paths, outside_by: Floats) -> Ints:
    begins = outside_by > paths.clearance_px[paths.track]
    begins[paths.firsts] = True
    return np.cumsum(begins)


@njit(cache=True, nogil=True)
def _outside_by(points: Floats, corners: Floats) -> Floats:
    """The distance to a closed outline, negative inside. Two corners are a line, with no inside."""
    distance = np.empty(len(points))
    for i in range(len(points)):
        nearest, inside = np.inf, False
        for k in range(len(corners)):
            x, y = points[i, 0] - corners[k, 0], points[i, 1] - corners[k, 1]
            edge_x, edge_y = corners[k - 1, 0] - corners[k, 0], corners[k - 1, 1] - corners[k, 1]
            share = min(1.0, max(0.0, (x * edge_x + y * edge_y) / max(edge_x**2 + edge_y**2, 1e-12)))
            nearest = min(nearest, (x - share * edge_x) ** 2 + (y - share * edge_y) ** 2)
            if (corners[k, 1] > points[i, 1]) != (corners[k - 1, 1] > points[i, 1]):
                inside ^= x < edge_x * y / edge_y
        distance[i] = -np.sqrt(nearest) - 1e-9 if inside else np.sqrt(nearest)
    return distance
