"""From a map of evidence to a mask: the two-label graph cut of the paper's section 5."""

import numpy as np
from numba import njit

from tracking.core.arrays import Bools, Bytes
from tracking.detection.evidence import CELL, EVEN
from tracking.solvers.grid_cut import cut_grid


@njit(cache=True, nogil=True)
def foreground(evidence: Bytes, busy: Bools, penalty: int) -> Bools:
    """The graph cut, solved only in windows around the cells that hold evidence of an object."""
    mask = np.zeros(evidence.shape, np.bool_)
    for top, bottom, left, right in _windows(busy):
        top, left = max(0, top * CELL - 2), max(0, left * CELL - 2)
        window = evidence[top : bottom * CELL + 2, left : right * CELL + 2]
        gain = np.empty(window.shape, np.int32)
        total = 0
        for row in range(gain.shape[0]):
            for column in range(gain.shape[1]):
                gain[row, column] = np.int32(window[row, column]) - EVEN
                total += max(gain[row, column], 0)
        if total > 8 * penalty:
            chosen = cut_grid(gain, penalty)
            for row in range(gain.shape[0]):
                for column in range(gain.shape[1]):
                    mask[top + row, left + column] |= chosen[row, column]
    return mask


@njit(cache=True, nogil=True)
def _windows(busy: Bools) -> list[tuple[int, int, int, int]]:
    """The top, bottom, left and right of each connected group of cells."""
    rows, columns = busy.shape
    waiting = busy.copy()
    windows = []
    for seed in np.flatnonzero(busy):
        top, left = seed // columns, seed % columns
        if not waiting[top, left]:
            continue
        waiting[top, left] = False
        bottom, right, stack = top, left, [(top, left)]
        while stack:
            row, column = stack.pop()
            bottom, left, right = max(bottom, row), min(left, column), max(right, column)
            for near_row in range(max(0, row - 1), min(rows, row + 2)):
                for near_column in range(max(0, column - 1), min(columns, column + 2)):
                    if waiting[near_row, near_column]:
                        waiting[near_row, near_column] = False
                        stack.append((near_row, near_column))
        windows.append((top, bottom + 1, left, right + 1))
    return windows
