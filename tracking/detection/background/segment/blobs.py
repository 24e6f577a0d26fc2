"""From a mask to blobs: connected components, with crumbs joined to their bodies."""

from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bools, Bytes, Ints, spans_to_indices
from tracking.core.compiled import inner, kernel
from tracking.detection.background.segment.evidence import EVEN, SURE
from tracking.imaging.planes import Size, dilated

_ROW, _FIRST, _LAST, _ARENA = range(4)
"""The columns of a run."""
_LEFT, _TOP, _RIGHT, _BOTTOM, _AREA, _TOTAL, _IN_ARENA, _SURE = range(8)
"""Those of a blob's facts. `_TOTAL` is its evidence, and `_SURE` counts the pixels that have the most."""
_SKIP = 32
"""So many pixels of a row are tested at once for being empty."""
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


@kernel()
def _paint(picture: Bytes, rect: Ints, inside: Bools, levels: Bytes) -> None:
    at = 0
    for blob in range(len(rect)):
        for row in range(rect[blob, 1], rect[blob, 1] + rect[blob, 3]):
            for column in range(rect[blob, 0], rect[blob, 0] + rect[blob, 2]):
                if inside[at]:
                    picture[row, column] = levels[blob]
                at += 1


def find_blobs(mask: Bools, evidence: Bytes, arenas: Bytes, shape: Shape) -> Blobs:
    """The blobs that are large and clear enough, from the top down. None spans two arenas."""
    runs, first_in_row = _runs(mask.view(np.uint8), arenas)
    owner = np.arange(len(runs))
    _connect(runs, first_in_row, owner, shape)
    facts, inside = _measure(runs, owner, evidence, shape)
    rect = facts[:, :_AREA].copy()
    rect[:, 2:] -= rect[:, :2]
    area, total, arena = facts[:, _AREA:_SURE].T.copy()
    return Blobs(rect, area, total, arena, inside)


@kernel()
def _runs(mask: Bytes, arenas: Bytes) -> tuple[Ints, Ints]:
    """The horizontal runs of the mask, and the index of the first in each row."""
    height, width = mask.shape
    runs = np.empty((height * width, 4), np.int32)
    first_in_row = np.zeros(height + 1, np.int64)
    count = 0
    for row in range(height):
        line, arena_of, open_arena = mask[row], arenas[row], 0
        for left in range(0, width, _SKIP):
            if left + _SKIP <= width:
                filled = np.uint8(0)
                for x in range(_SKIP):
                    filled = np.uint8(filled | line[np.uintp(left + x)])
                if not filled:
                    open_arena = 0
                    continue
            for x in range(min(width - left, _SKIP)):
                arena = arena_of[np.uintp(left + x)] * line[np.uintp(left + x)]
                if arena and arena != open_arena:
                    runs[count, _ROW], runs[count, _FIRST], runs[count, _ARENA] = row, left + x, arena
                    count += 1
                if arena:
                    runs[count - 1, _LAST] = left + x
                open_arena = arena
        first_in_row[row + 1] = count
    return runs[:count], first_in_row


@kernel()
def _connect(runs: Ints, first_in_row: Ints, owner: Ints, shape: Shape) -> None:
    """Unite the runs that touch, and then each crumb with its body."""
    for row in range(1, len(first_in_row) - 1):
        nearest, end = first_in_row[row - 1], first_in_row[row]
        for run in range(end, first_in_row[row + 1]):
            while nearest < end and runs[nearest, _LAST] < runs[run, _FIRST] - 1:
                nearest += 1
            for above in range(nearest, end):
                if runs[above, _FIRST] > runs[run, _LAST] + 1:
                    break
                if runs[above, _ARENA] == runs[run, _ARENA]:
                    _unite(owner, run, above)
    _join_crumbs(runs, first_in_row, owner, shape)


@inner()
def _root(owner: Ints, run: int) -> int:
    while owner[run] != run:
        owner[run] = owner[owner[run]]
        run = owner[run]
    return run


@inner()
def _unite(owner: Ints, a: int, b: int) -> None:
    a, b = _root(owner, a), _root(owner, b)
    owner[max(a, b)] = min(a, b)


@inner()
def _join_crumbs(runs: Ints, first_in_row: Ints, owner: Ints, shape: Shape) -> None:
    """Give a head, a foot or the tip of a tail to its body. A crumb joins one piece, so it bridges no two."""
    area, body, nearest = np.zeros(len(runs), np.int64), owner.copy(), owner.copy()
    for run in range(len(runs)):
        owner[run], body[run], nearest[run] = _root(owner, run), run, shape.reach**2 + 1
        area[owner[run]] += runs[run, _LAST] - runs[run, _FIRST] + 1
    for run in range(len(runs)):
        piece, row, first, last = owner[run], runs[run, _ROW], runs[run, _FIRST], runs[run, _LAST]
        if area[piece] >= shape.crumb_area:
            continue
        for near_row in range(max(row - shape.reach, 0), min(row + shape.reach + 1, len(first_in_row) - 1)):
            if (near_row - row) ** 2 >= nearest[piece]:
                continue
            low, high = first_in_row[near_row], first_in_row[near_row + 1]
            while low < high:
                middle = (low + high) // 2
                is_left = runs[middle, _LAST] < first - shape.reach
                low, high = (middle + 1, high) if is_left else (low, middle)
            for other in range(low, first_in_row[near_row + 1]):
                if runs[other, _FIRST] > last + shape.reach:
                    break
                across = max(0, max(first - runs[other, _LAST], runs[other, _FIRST] - last))
                bulk = area[owner[other]]
                gap = across**2 + (near_row - row) ** 2
                is_near = gap < nearest[piece] and (gap <= 4 or gap <= _BODY_REACH**2 * bulk)
                is_larger = bulk > area[piece] or (bulk == area[piece] and owner[other] > piece)
                if is_near and is_larger and runs[other, _ARENA] == runs[run, _ARENA]:
                    nearest[piece], body[piece] = gap, other
    for piece in range(len(runs)):
        _unite(owner, piece, body[piece])


@kernel()
def _measure(runs: Ints, owner: Ints, evidence: Bytes, shape: Shape) -> tuple[Ints, Bools]:
    """The facts of each blob that is kept, and `Blobs.inside`."""
    facts, start = np.zeros((len(runs), 8), np.int64), np.zeros(len(runs), np.int64)
    for run in range(len(runs)):
        owner[run] = _root(owner, run)
        own, row, first, end = facts[owner[run]], runs[run, _ROW], runs[run, _FIRST], runs[run, _LAST] + 1
        if owner[run] == run:
            own[_LEFT], own[_TOP], own[_IN_ARENA] = first, row, runs[run, _ARENA]
        total = sure = 0
        for level in evidence[row][first:end]:
            total, sure = total + level, sure + (level == SURE)
        own[_LEFT], own[_RIGHT], own[_BOTTOM] = min(own[_LEFT], first), max(own[_RIGHT], end), row + 1
        own[_AREA], own[_TOTAL], own[_SURE] = own[_AREA] + end - first, own[_TOTAL] + total, own[_SURE] + sure
    pixels = 0
    for blob in range(len(runs)):
        own = facts[blob]
        area = own[_AREA]
        is_clear = own[_TOTAL] >= min(shape.faint * area, EVEN * area + shape.faint_evidence)
        is_kept = area >= max(1, shape.least_area) and (is_clear or own[_SURE] > shape.least_area)
        start[blob] = pixels if is_kept else -1
        pixels += (own[_RIGHT] - own[_LEFT]) * (own[_BOTTOM] - own[_TOP]) * is_kept
    inside = np.zeros(pixels, np.bool_)
    for run in range(len(runs)):
        own = facts[owner[run]]
        if start[owner[run]] >= 0:
            above = (runs[run, _ROW] - own[_TOP]) * (own[_RIGHT] - own[_LEFT])
            line = inside[start[owner[run]] + above + runs[run, _FIRST] - own[_LEFT] :]
            for x in range(runs[run, _LAST] - runs[run, _FIRST] + 1):
                line[x] = True
    count = 0
    for blob in range(len(runs)):
        for column in range(_SURE):
            facts[count, column] = facts[blob, column]
        count += start[blob] >= 0
    return facts[:count], inside
