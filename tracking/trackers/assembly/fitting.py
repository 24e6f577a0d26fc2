"""Move the members of one blob until their silhouettes cover it."""

from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.compiled import inner
from tracking.trackers.assembly.canvases import Canvases
from tracking.trackers.assembly.silhouettes import GRID, Silhouette

_OFF_THE_BLOB = 0.5
"""The loss for covering background, where covering foreground that nobody else does gains 1."""
_BEHIND = 0.3
"""The gain for covering an occluder, which may well hide the object."""
_STEPS = (0.3, 0.15, 0.07, 0.03)
"""In sizes, and twice as many radians."""
_PULL = 0.25
"""The loss for leaving one's starting place by a size."""


class Outline(NamedTuple):
    """A silhouette, made ready for fitting."""

    points: Floats
    """The rows u, v and weight of the points that it covers. u and v go from -1 to 1; weights sum to 1."""
    uncovered: Floats
    """1 less its cover, row after row, in a frame of ones."""
    turns: bool

    @classmethod
    def of(cls, silhouette: Silhouette) -> "Outline":
        """Points that are hardly ever covered are left out."""
        cover = silhouette.cover
        rows, columns = np.nonzero(cover >= 0.1)
        u, v = (np.array([columns, rows]) + 0.5) * 2 / GRID - 1
        points = np.array([u, v, cover[rows, columns] / cover[rows, columns].sum()], np.float32)
        return cls(points, 1 - np.pad(cover, 1).ravel(), silhouette.turns)


@inner(fastmath=True)
def fit(canvases: Canvases, which: int, own: Ints, poses: Floats, shape: Outline) -> None:
    """Hill-climb the `own` rows of `poses` in turn, coarse to fine. One rests until a neighbour moves."""
    start, room = np.empty((len(own), 5), np.float32), np.empty((4, len(shape.points[0])), np.float32)
    for member in range(len(own)):
        for axis in range(5):
            start[member, axis] = poses[own[member], axis]
    for step in _STEPS:
        at_rest = np.zeros(len(own), np.bool_)
        for _ in range(4):
            for member in range(len(own)):
                if at_rest[member]:
                    continue
                pose, best, settled = poses[own[member]], -np.inf, -1
                size = 2 * np.sqrt(pose[2] * pose[3])
                # The pose as it is, then a step each way along x and y, and a turn.
                for move in range(-1, 6 if shape.turns else 4):
                    axis = 4 if move > 3 else max(move, 0) // 2
                    if axis == settled:
                        continue
                    before = pose[axis]
                    pose[axis] += (
                        (move >= 0) * (1 - 2 * (move % 2)) * (2 * step if axis == 4 else step * size)
                    )
                    x, y = pose[0] - start[member, 0], pose[1] - start[member, 1]
                    strayed = (x * x + y * y) / size**2 + (pose[4] - start[member, 4]) ** 2 / 2
                    merit = _merit(canvases, which, own, poses, member, shape, room) - _PULL * strayed
                    if merit <= best:
                        pose[axis] = before
                    elif move >= 0:
                        settled = axis
                    best = max(best, merit)
                at_rest[member] = settled < 0
                for other in range(len(own) if settled >= 0 else 0):
                    at_rest[other] &= not _are_near(pose, poses[own[other]])


@inner(fastmath=True)
def _are_near(one: Floats, other: Floats) -> bool:
    """Whether the circles around two poses meet."""
    reach = np.sqrt(one[2] ** 2 + one[3] ** 2) + np.sqrt(other[2] ** 2 + other[3] ** 2)
    return bool((one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2 < reach**2)


@inner(fastmath=True)
def _merit(
    canvases: Canvases, which: int, own: Ints, poses: Floats, member: int, shape: Outline, room: Floats
) -> float:
    """How much of a member lies on foreground that no other covers, less its loss on the background.

    Each loop does one thing to all points, in single precision, so that it takes several at a time.
    """
    pose, zero, one = poses[own[member]], np.float32(0), np.float32(1)
    x, y, half_a, half_b, cos, sin = pose[0], pose[1], pose[2], pose[3], np.cos(pose[4]), np.sin(pose[4])
    u, v, weight, xs, ys, free = shape.points[0], shape.points[1], shape.points[2], room[0], room[1], room[2]
    for at in range(len(u)):
        xs[at] = x + u[at] * half_a * cos - v[at] * half_b * sin
        ys[at] = y + u[at] * half_a * sin + v[at] * half_b * cos
        free[at] = one
    middle, rim = np.float32(GRID / 2), np.float32(GRID + 1)
    for index in range(len(own)):
        other = poses[own[index]]
        ox, oy, oa, ob = other[0], other[1], other[2], other[3]
        if index == member or not _are_near(pose, other):
            continue
        c, s = np.cos(other[4]) * middle, np.sin(other[4]) * middle
        ax, ay, bx, by, cell = c / oa, s / oa, -s / ob, c / ob, room[3]
        for at in range(len(u)):
            a = min(max((xs[at] - ox) * ax + (ys[at] - oy) * ay + middle + one, zero), rim)
            b = min(max((xs[at] - ox) * bx + (ys[at] - oy) * by + middle + one, zero), rim)
            cell[at] = np.floor(b) * (rim + one) + np.floor(a)
        for at in range(len(u)):
            free[at] *= shape.uncovered[np.uint32(cell[at])]

    cells, box, occluders = canvases.cells[canvases.start[which] :], canvases.box[which], canvases.occluders
    rows, columns = canvases.shape[which, 0], canvases.shape[which, 1]
    width, height = canvases.picture[0], canvases.picture[1]
    left, top, half = box[0], box[1], np.float32(0.5)
    across, down = np.float32((columns - 2) / box[2]), np.float32((rows - 2) / box[3])
    to_column, to_row = np.float32(occluders.shape[1] / width), np.float32(occluders.shape[0] / height)
    gain, off = zero, np.float32(_OFF_THE_BLOB)
    for at in range(len(u)):
        if not (0 <= xs[at] < width and 0 <= ys[at] < height):
            continue
        row, column = min(int(ys[at] * to_row), len(occluders) - 1), int(xs[at] * to_column)
        if occluders[np.uintp(row), np.uintp(min(column, occluders.shape[1] - 1))]:
            gain += weight[at] * np.float32(_BEHIND)
            continue
        cx, cy, filled = (xs[at] - left) * across + half, (ys[at] - top) * down + half, zero
        if 0 <= cx < columns - 1 and 0 <= cy < rows - 1:
            first, fx, fy = int(cy) * columns + int(cx), cx - np.floor(cx), cy - np.floor(cy)
            upper = cells[np.uintp(first)] * (one - fx) + cells[np.uintp(first + 1)] * fx
            lower = cells[np.uintp(first + columns)] * (one - fx) + cells[np.uintp(first + columns + 1)] * fx
            filled = (upper * (one - fy) + lower * fy) * np.float32(1 / 255)
        gain += weight[at] * (filled * free[at] - off * (one - filled))
    return float(gain)
