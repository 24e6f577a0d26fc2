"""From a map of evidence to a mask: the two-label graph cut of the paper's section 5."""

import numpy as np
from numba import njit

from tracking.core.arrays import Bools, Bytes, Ints
from tracking.detection.background.segment.evidence import CELL, EVEN
from tracking.solvers.grid_cut import cut_grid


@njit(cache=True, nogil=True)
def foreground(evidence: Bytes, busy: Bools, penalty: int) -> Bools:
    """The graph cut, solved only in windows around the cells that hold evidence of an object."""
    mask = np.zeros(evidence.shape, np.bool_)
    for top, bottom, left, right in _windows(busy):
        top, left = max(0, top * CELL - 2), max(0, left * CELL - 2)
        window = evidence[top : bottom * CELL + 2, left : right * CELL + 2]
        if _surplus(window) > 6 * penalty:
            gain = _gains(window, penalty)
            chosen = cut_grid(gain, penalty) if penalty < EVEN else _cut_by_blocks(gain, penalty)
            for row in range(len(chosen)):
                line, found = mask[top + row, left:], chosen[row]
                for column in range(len(found)):
                    line[column] |= found[column]
    return mask


@njit(cache=True, nogil=True)
def _cut_by_blocks(gain: Ints, penalty: int) -> Bools:
    """The cut of blocks of 2 x 2 pixels, whose outline is then settled pixel by pixel.

    A high penalty leaves no detail that is finer, and makes the exact cut many times as slow.
    """
    rows, columns = gain.shape
    summed = np.zeros(((rows + 1) // 2, (columns + 1) // 2), np.int32)
    for row in range(rows):
        for column in range(columns):
            summed[row // 2, column // 2] += gain[row, column]
    blocks, chosen = cut_grid(summed, 2 * penalty), np.empty((rows, columns), np.bool_)
    for row in range(rows):
        own, beside = blocks[row // 2], blocks[_neighbour(row, len(blocks))]
        for column in range(columns):
            at = column // 2
            is_inner = own[at] == beside[at] == own[_neighbour(column, len(own))]
            chosen[row, column] = own[at] if is_inner else gain[row, column] > 0
    return chosen


@njit(cache=True, nogil=True, inline="always")
def _neighbour(pixel: int, blocks: int) -> int:
    """Along one axis, the other block that a pixel touches."""
    return min(max(pixel // 2 - 1 + 2 * (pixel % 2), 0), blocks - 1)


@njit(cache=True, nogil=True)
def _surplus(window: Bytes) -> int:
    total = 0
    for row in range(window.shape[0]):
        for column in range(window.shape[1]):
            total += max(window[row, column], EVEN) - EVEN
    return total


@njit(cache=True, nogil=True)
def _gains(window: Bytes, penalty: int) -> Ints:
    """The narrow band: a pixel with no near-even evidence beside it is ruled out."""
    rows, columns = window.shape
    padded = np.zeros((rows + 2, columns + 2), np.uint8)
    for row in range(rows):
        for column in range(columns):
            padded[row + 1, column + 1] = window[row, column]
    gain = np.empty((rows, columns), np.int32)
    for row in range(rows):
        above, line, below, out = padded[row], padded[row + 1], padded[row + 2], gain[row]
        for x in range(columns):
            nearby = max(above[x + 1], line[x], line[x + 1], line[x + 2], below[x + 1])
            out[x] = np.int64(line[x + 1]) - EVEN if 4 * nearby > 3 * EVEN else -4 * penalty
    return gain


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
