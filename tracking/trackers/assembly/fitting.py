"""Move the members of one blob until their silhouettes cover it."""

import numpy as np
from numba import njit

from tracking.core.arrays import Floats
from tracking.trackers.assembly.canvases import Canvases
from tracking.trackers.assembly.silhouettes import GRID

_OFF_THE_BLOB = 0.5
"""The loss for covering background, where covering foreground that nobody else does gains 1."""
_BEHIND = 0.3
"""The gain for covering an occluder, which may well hide the object."""
_STEPS = (0.3, 0.15, 0.07, 0.03)
"""In sizes, and twice as many radians."""


@njit(cache=True, nogil=True, fastmath=True)
def fit(canvases: Canvases, which: int, poses: Floats, cover: Floats, turns: bool, pull: float) -> None:
    """Hill-climb each pose in turn, coarse to fine. Leaving one's starting place by a size costs `pull`."""
    expected = poses.copy()
    for step in _STEPS:
        for _ in range(4):
            moved = False
            for member in range(len(poses)):
                pose = poses[member]
                size = 2 * np.sqrt(pose[2] * pose[3])
                best = _merit(canvases, which, poses, member, cover, expected[member], pull)
                for axis in (0, 1, 4):
                    if axis == 4 and not turns:
                        continue
                    stride = 2 * step if axis == 4 else step * size
                    for change in (stride, -stride):
                        before = pose[axis]
                        pose[axis] += change
                        merit = _merit(canvases, which, poses, member, cover, expected[member], pull)
                        if merit > best:
                            best, moved = merit, True
                            break
                        pose[axis] = before
            if not moved:
                break


@njit(cache=True, nogil=True, fastmath=True)
def _merit(
    canvases: Canvases, which: int, poses: Floats, member: int, cover: Floats, expected: Floats, pull: float
) -> float:
    x, y, half_a, half_b, angle = poses[member]
    cos, sin = np.cos(angle), np.sin(angle)
    near = np.empty((len(poses), 6), np.float32)
    count = 0
    for other in range(len(poses)):
        ox, oy, oa, ob, turn = poses[other]
        if other != member and np.hypot(ox - x, oy - y) < np.hypot(half_a, half_b) + np.hypot(oa, ob):
            c, s = np.cos(turn) * GRID / 2, np.sin(turn) * GRID / 2
            near[count, 0], near[count, 1], near[count, 2] = ox, oy, c / oa
            near[count, 3], near[count, 4], near[count, 5] = s / oa, -s / ob, c / ob
            count += 1
    cells, (rows, columns) = canvases.cells[canvases.start[which] :], canvases.shape[which]
    left, top, width, height = canvases.box[which]
    occluders, (picture_width, picture_height) = canvases.occluders, canvases.picture
    gain = total = 0.0
    for row in range(GRID):
        for column in range(GRID):
            if cover[row, column] < 0.1:
                continue
            total += cover[row, column]
            u, v = ((column + 0.5) * 2 / GRID - 1) * half_a, ((row + 0.5) * 2 / GRID - 1) * half_b
            px, py = x + u * cos - v * sin, y + u * sin + v * cos
            if not (0 <= px < picture_width and 0 <= py < picture_height):
                continue
            if occluders[
                int(py / picture_height * occluders.shape[0]), int(px / picture_width * occluders.shape[1])
            ]:
                gain += cover[row, column] * _BEHIND
                continue
            cx, cy = (px - left) / width * (columns - 2) + 0.5, (py - top) / height * (rows - 2) + 0.5
            filled = 0.0
            if 0 <= cx < columns - 1 and 0 <= cy < rows - 1:
                at, fx, fy = int(cy) * columns + int(cx), cx - int(cx), cy - int(cy)
                upper = cells[at] * (1 - fx) + cells[at + 1] * fx
                lower = cells[at + columns] * (1 - fx) + cells[at + columns + 1] * fx
                filled = (upper * (1 - fy) + lower * fy) / 255
            free = filled
            for other in range(count if filled > 0 else 0):
                dx, dy = px - near[other, 0], py - near[other, 1]
                a = dx * near[other, 2] + dy * near[other, 3] + GRID / 2
                b = dx * near[other, 4] + dy * near[other, 5] + GRID / 2
                if 0 <= a < GRID and 0 <= b < GRID:
                    free *= 1 - cover[int(b), int(a)]
            gain += cover[row, column] * (free - _OFF_THE_BLOB * (1 - filled))
    strayed = ((x - expected[0]) ** 2 + (y - expected[1]) ** 2) / (4 * half_a * half_b)
    return gain / (total + 1e-9) - pull * (strayed + (angle - expected[4]) ** 2 / 2)
