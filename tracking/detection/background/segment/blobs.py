"""From a mask to blobs: connected components, with crumbs joined to their bodies."""

from typing import NamedTuple

import numpy as np
from numba import njit

from tracking.core.arrays import Bools, Bytes, Ints, spans_to_indices
from tracking.detection.background.segment.evidence import EVEN, SURE
from tracking.imaging.planes import Size, dilated

_ROW, _FIRST, _LAST, _ARENA = range(4)
_BODY_REACH = 0.4
"""In a piece's own size. Two cars far away are both as small as crumbs, and neither is the other's."""


class Blobs(NamedTuple):
    """The blobs of one picture, in working pixels."""

    rect: Ints
    """Left, top, width, height."""
    area: Ints
    evidence: Ints
    """Summed over the blob."""
    arena: Ints
    inside: Bools
    """Each rectangle's bitmap, row by row and one after the other."""

    def select(self, rows: Ints) -> "Blobs":
        """Some of the blobs."""
        sizes = self.rect[:, 2] * self.rect[:, 3]
        pixels = spans_to_indices((np.cumsum(sizes) - sizes)[rows], sizes[rows])
        return Blobs(
            self.rect[rows], self.area[rows], self.evidence[rows], self.arena[rows], self.inside[pixels]
        )

    def bitmaps(self) -> list[tuple[tuple[slice, slice], Bools]]:
        """Where each blob lies in the picture, and its bitmap."""
        found, start = [], 0
        for left, top, width, height in self.rect.tolist():
            bitmap = self.inside[start : start + width * height].reshape(height, width)
            found.append((np.s_[top : top + height, left : left + width], bitmap))
            start += width * height
        return found

    def mask(self, size: Size, chosen: Bools | None = None, rim: Bytes | None = None) -> Bytes:
        """A picture that is 255 in the chosen blobs, or in all, grown by a structuring element."""
        mask = self.painted(size, np.ones(len(self.area)) if chosen is None else chosen)
        return mask if rim is None else dilated(mask, rim)

    def painted(self, size: Size, shares: np.ndarray) -> Bytes:
        """A picture in which each blob has its share of 255."""
        picture = np.zeros(size[::-1], np.uint8)
        _paint(picture, self.rect, self.inside, (255 * shares).astype(np.uint8))
        return picture


class Shape(NamedTuple):
    """What it takes to be a blob, in working pixels."""

    penalty: int
    """The evidence that one pixel's side of outline costs."""
    crumb_area: int
    reach: int
    """A piece smaller than a crumb joins the nearest larger piece within reach."""
    least_area: int
    faint: int
    faint_evidence: int
    """A blob with a mean evidence under `faint` needs this much above even in all, or a sure core."""


@njit(cache=True, nogil=True)
def _paint(picture: Bytes, rect: Ints, inside: Bools, levels: Bytes) -> None:
    at = 0
    for blob in range(len(rect)):
        for row in range(rect[blob, 1], rect[blob, 1] + rect[blob, 3]):
            for column in range(rect[blob, 0], rect[blob, 0] + rect[blob, 2]):
                if inside[at]:
                    picture[row, column] = levels[blob]
                at += 1


@njit(cache=True, nogil=True)
def find_blobs(mask: Bools, evidence: Bytes, arenas: Bytes, shape: Shape) -> Blobs:
    """The blobs that are large and clear enough, from the top down. None spans two arenas."""
    runs, first_in_row = _runs(mask, arenas)
    owner = np.arange(len(runs))
    for run in range(len(runs)):
        row = runs[run, _ROW]
        for above in range(first_in_row[max(row - 1, 0)], first_in_row[row]):
            if _gap_squared(runs, run, above) <= 2:
                _unite(owner, run, above)
    _join_crumbs(runs, first_in_row, owner, shape)
    return _measure(runs, owner, evidence, shape)


@njit(cache=True, nogil=True)
def _runs(mask: Bools, arenas: Bytes) -> tuple[Ints, Ints]:
    """The horizontal runs of the mask, and the index of the first in each row."""
    height, width = mask.shape
    runs = np.empty((height * width, 4), np.int32)
    first_in_row = np.zeros(height + 1, np.int32)
    count = 0
    for row in range(height):
        line, arena_of = mask[row], arenas[row]
        filled = False
        for column in range(width):
            filled |= line[column]
        open_arena = 0
        for column in range(width if filled else 0):
            if not line[column]:
                open_arena = 0
                continue
            if arena_of[column] != open_arena:
                open_arena = arena_of[column]
                runs[count, _ROW], runs[count, _FIRST], runs[count, _ARENA] = row, column, open_arena
                count += 1
            if open_arena:
                runs[count - 1, _LAST] = column
        first_in_row[row + 1] = count
    return runs[:count], first_in_row


@njit(cache=True, nogil=True, inline="always")
def _gap_squared(runs: Ints, a: int, b: int) -> int:
    across = max(0, runs[a, _FIRST] - runs[b, _LAST], runs[b, _FIRST] - runs[a, _LAST])
    return across**2 + (runs[a, _ROW] - runs[b, _ROW]) ** 2 + (runs[a, _ARENA] != runs[b, _ARENA]) * 2**40


@njit(cache=True, nogil=True)
def _root(owner: Ints, run: int) -> int:
    while owner[run] != run:
        owner[run] = owner[owner[run]]
        run = owner[run]
    return run


@njit(cache=True, nogil=True)
def _unite(owner: Ints, a: int, b: int) -> None:
    a, b = _root(owner, a), _root(owner, b)
    owner[max(a, b)] = min(a, b)


@njit(cache=True, nogil=True)
def _join_crumbs(runs: Ints, first_in_row: Ints, owner: Ints, shape: Shape) -> None:
    """Give a head, a foot or the tip of a tail to its body. A crumb joins one piece, so it bridges no two."""
    area = np.zeros(len(runs), np.int64)
    for run in range(len(runs)):
        owner[run] = _root(owner, run)
        area[owner[run]] += runs[run, _LAST] - runs[run, _FIRST] + 1
    body = np.arange(len(runs))
    nearest = np.full(len(runs), shape.reach**2 + 1)
    for run in range(len(runs)):
        piece, row = owner[run], runs[run, _ROW]
        if area[piece] < shape.crumb_area:
            end = first_in_row[min(row + shape.reach + 1, len(first_in_row) - 1)]
            for other in range(first_in_row[max(row - shape.reach, 0)], end):
                gap, bulk = _gap_squared(runs, run, other), area[owner[other]]
                is_near = gap < nearest[piece] and gap <= max(4, _BODY_REACH**2 * bulk)
                if is_near and (bulk, owner[other]) > (area[piece], piece):
                    nearest[piece], body[piece] = gap, other
    for piece in range(len(runs)):
        _unite(owner, piece, body[piece])


@njit(cache=True, nogil=True)
def _measure(runs: Ints, owner: Ints, evidence: Bytes, shape: Shape) -> Blobs:
    corners = np.empty((len(runs), 4), np.int64)
    area, total, sure = (
        np.zeros(len(runs), np.int64),
        np.zeros(len(runs), np.int64),
        np.zeros(len(runs), np.int64),
    )
    for run in range(len(runs)):
        blob = owner[run] = _root(owner, run)
        row, first, last = runs[run, _ROW], runs[run, _FIRST], runs[run, _LAST]
        if blob == run:
            corners[blob, 0], corners[blob, 1], corners[blob, 2] = first, row, last
        corners[blob, 0], corners[blob, 2] = min(corners[blob, 0], first), max(corners[blob, 2], last)
        corners[blob, 3] = row
        area[blob] += last - first + 1
        for column in range(first, last + 1):
            total[blob] += evidence[row, column]
            sure[blob] += evidence[row, column] == SURE
    rect, facts = np.empty((len(runs), 4), np.int64), np.empty((3, len(runs)), np.int64)
    start = np.full(len(runs), -1)
    count = pixels = 0
    for blob in range(len(runs)):
        is_clear = total[blob] >= min(shape.faint * area[blob], EVEN * area[blob] + shape.faint_evidence)
        if area[blob] >= max(1, shape.least_area) and (is_clear or sure[blob] > shape.least_area):
            for axis in range(2):
                rect[count, axis] = corners[blob, axis]
                rect[count, axis + 2] = corners[blob, axis + 2] - corners[blob, axis] + 1
            facts[0, count], facts[1, count], facts[2, count] = area[blob], total[blob], runs[blob, _ARENA]
            start[blob] = pixels
            pixels += rect[count, 2] * rect[count, 3]
            count += 1
    inside = np.zeros(pixels, np.bool_)
    for run in range(len(runs)):
        blob = owner[run]
        if start[blob] >= 0:
            left, top, right = corners[blob, 0], corners[blob, 1], corners[blob, 2]
            at = start[blob] + (runs[run, _ROW] - top) * (right - left + 1) - left
            inside[at + runs[run, _FIRST] : at + runs[run, _LAST] + 1] = True
    return Blobs(
        rect[:count].copy(), facts[0, :count].copy(), facts[1, :count].copy(), facts[2, :count].copy(), inside
    )
