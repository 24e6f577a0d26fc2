"""From a map of evidence to a mask: the two-label graph cut of the paper's section 5."""

import numpy as np

from tracking.core.arrays import Bools, Bytes, Ints
from tracking.core.compiled import inner, kernel
from tracking.detection.background.segment.evidence import CELL, EVEN
from tracking.solvers.grid_cut import cut_grid


@kernel()
def foreground(evidence: Bytes, busy: Bools, penalty: int) -> Bools:
    """The graph cut, solved only in windows around the cells that hold evidence of an object.

    A high penalty leaves no detail that is finer than 2 x 2 pixels, and makes the exact cut many times as
    slow. Such blocks are then cut, and their outline is settled pixel by pixel.
    """
    height, width = evidence.shape
    mask = np.zeros((height, width), np.bool_)
    for top, bottom, left, right in _windows(busy):
        top, left = max(0, top * CELL - 2), max(0, left * CELL - 2)
        rows, columns = min(bottom * CELL + 2, height) - top, min(right * CELL + 2, width) - left
        window, surplus = _framed(evidence, top, left, rows, columns)
        if surplus <= 6 * penalty:
            continue
        gain = _gains(window, columns + 2, penalty)
        if penalty < EVEN:
            chosen = cut_grid(gain, columns + 2, penalty)
        else:
            blocks = cut_grid(_summed(gain, rows, columns, penalty), (columns + 1) // 2 + 2, 2 * penalty)
            chosen = _settled(blocks, gain, rows, columns)
        for row in range(rows):
            line, found = mask[top + row][left:], chosen[(row + 1) * (columns + 2) + 1 :]
            for x in range(columns):
                line[x] |= found[x] != 0
    return mask


@inner()
def _framed(evidence: Bytes, top: int, left: int, rows: int, columns: int) -> tuple[Bytes, int]:
    """A window's rows one after the other, in a frame of zeros; and the sum of its evidence above even."""
    window = np.zeros((rows + 2) * (columns + 2), np.uint8)
    for row in range(rows):
        line, out = evidence[top + row][left:], window[(row + 1) * (columns + 2) + 1 :]
        for x in range(columns):
            out[x] = line[x]
    surplus = np.int32(0)
    for at in range(len(window)):
        surplus = np.int32(surplus + max(window[at], np.uint8(EVEN)) - EVEN)
    return window, int(surplus)


@inner()
def _gains(window: Bytes, width: int, penalty: int) -> Ints:
    """The narrow band: a pixel with no near-even evidence beside it is ruled out, and so is the frame."""
    gain, out_of_band = np.empty(len(window), np.int32), np.int32(-4 * penalty)
    left, own, right, below = window[width - 1 :], window[width:], window[width + 1 :], window[2 * width :]
    out = gain[width:]
    for at in range(len(below)):
        nearby = max(max(window[at], below[at]), max(max(left[at], right[at]), own[at]))
        inside = np.int32(own[at] - EVEN)
        out[at] = inside if nearby > np.uint8(3 * EVEN // 4) else out_of_band
    _rule_out_frame(gain, width, penalty)
    return gain


@inner()
def _rule_out_frame(gain: Ints, width: int, penalty: int) -> None:
    for at in range(width):
        gain[at] = gain[len(gain) - 1 - at] = -4 * penalty
    for at in range(width, len(gain), width):
        gain[at - 1] = gain[at] = -4 * penalty


@inner()
def _summed(gain: Ints, rows: int, columns: int, penalty: int) -> Ints:
    """The gains of blocks of 2 x 2 pixels, in a frame of their own."""
    width = (columns + 1) // 2 + 2
    summed = np.zeros(((rows + 1) // 2 + 2) * width, np.int32)
    for row in range(rows):
        line, out = gain[(row + 1) * (columns + 2) + 1 :], summed[(row // 2 + 1) * width + 1 :]
        for x in range(columns // 2):
            out[x] += line[2 * x] + line[2 * x + 1]
        out[columns // 2] += line[columns - 1] * (columns % 2)
    _rule_out_frame(summed, width, 2 * penalty)
    return summed


@inner()
def _settled(blocks: Bytes, gain: Ints, rows: int, columns: int) -> Bytes:
    """Each pixel has its block's label or, if it touches a block with the other, that of its own gain."""
    high, wide = (rows + 1) // 2, (columns + 1) // 2
    chosen = np.empty(len(gain), np.uint8)
    for row in range(rows):
        own = blocks[(row // 2 + 1) * (wide + 2) :]
        beside = blocks[(min(max(row // 2 - 1 + 2 * (row % 2), 0), high - 1) + 1) * (wide + 2) + 1 :]
        own[0], own[wide + 1] = own[1], own[wide]
        line, out = gain[(row + 1) * (columns + 2) + 1 :], chosen[(row + 1) * (columns + 2) + 1 :]
        for x in range(wide):
            near = own[x + 1] + beside[x]
            first, second = np.uint8(near + own[x]), np.uint8(near + own[x + 2])
            out[2 * x] = (first == 3) | (first > 0) & (line[2 * x] > 0)
            out[2 * x + 1] = (second == 3) | (second > 0) & (line[2 * x + 1] > 0)
    return chosen


@inner()
def _windows(busy: Bools) -> list[tuple[int, int, int, int]]:
    """The top, bottom, left and right of each connected group of cells."""
    rows, columns = busy.shape
    taken, stack = np.zeros((rows, columns), np.bool_), np.empty(busy.size, np.int32)
    windows = []
    for top in range(rows):
        for seed in range(columns):
            if taken[top, seed] or not busy[top, seed]:
                continue
            taken[top, seed], stack[0], count = True, top * columns + seed, 1
            bottom, left, right = top, seed, seed
            while count:
                count -= 1
                row, column = stack[count] // columns, stack[count] % columns
                bottom, left, right = max(bottom, row), min(left, column), max(right, column)
                for y in range(max(0, row - 1), min(rows, row + 2)):
                    for x in range(max(0, column - 1), min(columns, column + 2)):
                        if busy[y, x] and not taken[y, x]:
                            taken[y, x], stack[count] = True, y * columns + x
                            count += 1
            windows.append((top, bottom + 1, left, right + 1))
    return windows
