"""The exact two-label cut of a pixel grid with a Potts penalty.

This is push-relabel with nothing but global relabelling. On segmentation problems paths are short, so a
few sweeps do, and there are no search trees to mend.
"""

import numpy as np
from numba import njit

from tracking.core.arrays import Bools, Ints

_BACKGROUND, _FOREGROUND, _OPEN = -2, -3, -1


@njit(cache=True, nogil=True)
def cut_grid(gain: Ints, penalty: int) -> Bools:
    """The smallest set of pixels with the highest total gain, less `penalty` for each side on its outline.

    Everything beyond the grid is background.
    """
    rows, columns = gain.shape
    width = columns + 2
    steps = (1, -1, width, -width)
    excess = np.zeros((rows + 2) * width, np.int32)
    level = np.full(len(excess), _BACKGROUND, np.int32)
    band = np.empty(rows * columns, np.int32)
    count = 0
    for row in range(rows):
        for column in range(columns):
            pixel = (row + 1) * width + column + 1
            excess[pixel] = gain[row, column]
            # Neighbours cannot outvote these pixels, which leaves a narrow band to solve.
            if excess[pixel] > 4 * penalty:
                level[pixel] = _FOREGROUND
            elif excess[pixel] > -4 * penalty:
                level[pixel] = _OPEN
                band[count] = pixel
                count += 1
    room = np.empty((len(excess), 4), np.int32)
    for pixel in band[:count]:
        for side in range(4):
            state = level[pixel + steps[side]]
            room[pixel, side] = penalty
            if state != _OPEN:
                excess[pixel] += penalty if state == _FOREGROUND else -penalty
    _saturate(band[:count], excess, room, level, steps)
    chosen = np.empty((rows, columns), np.bool_)
    for row in range(rows):
        for column in range(columns):
            chosen[row, column] = level[(row + 1) * width + column + 1] != _BACKGROUND
    return chosen


@njit(cache=True, nogil=True)
def _saturate(band: Ints, excess: Ints, room: Ints, level: Ints, steps: tuple[int, int, int, int]) -> None:
    """Draw each deficit towards the nearest excess, until the pixels that excess can reach have none."""
    queue = np.empty_like(band)
    count, unsettled = len(band), True
    while unsettled:
        reached = 0
        for pixel in band[:count]:
            level[pixel] = 0 if excess[pixel] > 0 else _OPEN
            if excess[pixel] > 0:
                queue[reached] = pixel
                reached += 1
        sources, head = reached, 0
        while head < reached:
            pixel = queue[head]
            head += 1
            for side in range(4):
                other = pixel + steps[side]
                if level[other] == _OPEN and room[pixel, side] > 0:
                    level[other] = level[pixel] + 1
                    queue[reached] = other
                    reached += 1
        for pixel in band[:count]:
            if level[pixel] == _OPEN:
                level[pixel] = _BACKGROUND
        unsettled = False
        for index in range(reached - 1, sources - 1, -1):
            pixel = queue[index]
            for side in range(4):
                other = pixel + steps[side]
                if excess[pixel] < 0 and level[other] == level[pixel] - 1:
                    flow = min(-excess[pixel], room[other, side ^ 1])
                    excess[pixel] += flow
                    excess[other] -= flow
                    room[other, side ^ 1] -= flow
                    room[pixel, side] += flow
                    unsettled = True
        band, queue, count = queue, band, reached
