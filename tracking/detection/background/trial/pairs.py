"""The pictures on which candidates are tried: pairs a moment apart, and the edges that moved between them."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats, Ints
from tracking.core.machine import in_threads
from tracking.detection.background.survey.sampling import Samples
from tracking.imaging.lighting import relit, tile_counts
from tracking.imaging.planes import Planes, Size, fitted, square
from tracking.imaging.stabilising import find_shift, landmarks, shifted_back

TRACE = 2e-4
"""Movement in a smaller share of the pixels is as good as none. More would overlook a lone ant."""
_EDGE_OVER_NOISE = 5
"""Times the median edge of a difference. Lower, noise counts as movement; higher, faint objects do not."""


class Pair(NamedTuple):
    """Evidence of movement that owes nothing to any background."""

    frame: int
    """The number of the earlier picture."""
    pictures: tuple[Planes, Planes]
    movement: Floats
    """How clearly an edge moved at each pixel, from 0 to 1."""
    moved: Ints
    patch: Ints
    """The flat index of each pixel where one did, and the connected patch that it belongs to."""

    def at_size(self, size: Size) -> "Pair":
        """The same evidence in smaller pictures."""
        if size == self.pictures[0].size:
            return self
        earlier, later = (fitted(picture, size) for picture in self.pictures)
        return _pair(
            self.frame, earlier, later, cv2.resize(self.movement, size, interpolation=cv2.INTER_AREA)
        )


def pairs_of(frames: Ints, read: Samples, floor: Planes, watched: Bytes) -> list[Pair]:
    """The pairs among `frames`, shape (pairs, 2), that were read, brought into the position of `floor`.

    Where nothing moves within a pair, as among slow or resting animals, edges that are not there at
    another time stand in for movement.
    """
    frames, marks = frames[np.isin(frames, read.numbers).all(axis=1)], landmarks(floor.y)
    pictures = [read.pictures.at(index) for index in np.searchsorted(read.numbers, frames.ravel())]
    pictures = [shifted_back(each, find_shift(each.y, marks), floor) for each in pictures]

    def pair_at(index: int) -> Pair:
        earlier, later = pictures[2 * index : 2 * index + 2]
        movement = _moved_edges(earlier, later) * (watched > 0)
        if movement.mean() < TRACE:
            other = pictures[2 * index - len(frames)]
            is_new = (_edges(earlier.y) > 2.0 * _edges(other.y)) & (watched > 0)
            movement += _moved_edges(earlier, other) * is_new / 4
        return _pair(int(frames[index, 0]), earlier, later, movement)

    return in_threads(pair_at, range(len(frames)))


def is_light_uneven(pairs: Sequence[Pair], floor: Planes) -> bool:
    """Whether in two pairs or more, a quarter of the picture is lit a tenth off what its exposure explains.

    Elsewhere local light has nothing to mend, and would take an animal beside a dark wall for shade.
    """
    pictures = (relit(pair.pictures[0], floor, (1, 1)).y for pair in pairs)
    is_off = (cv2.absdiff(luma, floor.y)[::4, ::4] > 3 + floor.y[::4, ::4] // 10 for luma in pictures)
    return sum(each.mean() > 1 / 4 for each in is_off) >= 2


def _pair(frame: int, earlier: Planes, later: Planes, movement: np.ndarray) -> Pair:
    patches = cv2.connectedComponents((movement > 0).view(np.uint8))[1].ravel()
    moved = np.flatnonzero(patches > 0).astype(np.int32)
    return Pair(frame, (earlier, later), movement, moved, patches[moved].astype(np.int32))


def _moved_edges(earlier: Planes, later: Planes) -> Floats:
    """Edges in the difference, which a smooth change of light does not have. Faint ones count for much."""
    later = relit(later, earlier, tile_counts(earlier.size, 0))
    edges = _edges(cv2.GaussianBlur(cv2.subtract(later.y, earlier.y, dtype=cv2.CV_32F), (3, 3), 0))
    least = _EDGE_OVER_NOISE * max(float(np.median(edges[::3, ::3])), 1.0)
    return cv2.log(np.clip(edges / np.float32(least), 1, 8)) / np.float32(np.log(8))


def _edges(image: np.ndarray) -> np.ndarray:
    return cv2.morphologyEx(image, cv2.MORPH_GRADIENT, square(3))
