"""A detector's faults, applied to true boxes without painting a pixel."""

from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import areas, shared_areas
from tracking.core.tracks import Tracks
from tracking.simulation.backdrops import Bar

FILL = 0.7
"""The share of its box that an actor covers."""


class Boxes(NamedTuple):
    """Detections in the making, in order of frame and then from left to right."""

    frame: Ints
    box: Floats
    area: Floats
    confidence: Floats

    @classmethod
    def of(cls, truth: Tracks) -> "Boxes":
        """The true boxes. Their order gives no identity away."""
        box = truth.box.astype(np.float32)
        return joined(cls(truth.frame, box, FILL * areas(box), np.ones(len(box), np.float32)))

    def select(self, rows: Ints | Bools) -> "Boxes":
        """A copy of some rows."""
        return Boxes(self.frame[rows], self.box[rows], self.area[rows], self.confidence[rows])


def cut(seen: Boxes, bars: Iterable[Bar]) -> Boxes:
    """What shows on either side of each bar that is as tall as the box behind it."""
    for bar in bars:
        left, top, width, height = seen.box.T
        behind = (left < bar.left + bar.width) & (left + width > bar.left)
        behind &= (top >= bar.top) & (top + height <= bar.top + bar.height)
        before, after = seen.select(behind), seen.select(behind)
        before.box[:, 2] = bar.left - left[behind]
        after.box[:, 0] = bar.left + bar.width
        after.box[:, 2] = (left + width)[behind] - after.box[:, 0]
        pieces = joined(before, after)
        pieces.area[:] = FILL * areas(pieces.box)
        seen = joined(seen.select(~behind), pieces.select(pieces.box[:, 2] >= 2))
    return seen


def merged(seen: Boxes) -> Boxes:
    """One blob for each set of boxes that overlap."""
    frame, box = seen.frame, seen.box
    if not len(frame):
        return seen
    area, pairs, rows = seen.area.copy(), [], np.arange(len(frame))
    for step in count(1):
        rows = rows[rows + step < len(frame)]
        rows = rows[(frame[rows + step] == frame[rows]) & (box[rows + step, 0] < box[rows, 0] + box[rows, 2])]
        shared = shared_areas(box[rows], box[rows + step])
        area[rows] -= FILL * shared
        pairs.append(rows[shared > 0] + np.array([[0], [step]]))
        if not len(rows):
            break
    one, other = np.concatenate(pairs, axis=1)
    _, label = connected_components(coo_array((np.ones(len(one)), (one, other)), (len(frame),) * 2), False)
    order = np.argsort(label, kind="stable")
    starts = np.flatnonzero(np.diff(label[order], prepend=-1))
    near = np.minimum.reduceat(box[order, :2], starts)
    far = np.maximum.reduceat(box[order, :2] + box[order, 2:], starts)
    area = np.maximum(np.add.reduceat(area[order], starts), np.maximum.reduceat(seen.area[order], starts))
    return Boxes(frame[order[starts]], np.hstack([near, far - near]), area, seen.confidence[order[starts]])


def disturbed(seen: Boxes, jitter: float, misses: float, rng: np.random.Generator) -> Boxes:
    """Each box a little off, and some gone."""
    seen = seen.select(rng.random(len(seen.frame)) >= misses)
    wobble = jitter * rng.standard_normal(seen.box.shape, np.float32)
    growth = np.exp(wobble[:, 2:])
    seen.box[:, :2] += seen.box[:, 2:] * (wobble[:, :2] - (growth - 1) / 2)
    seen.box[:, 2:] *= growth
    seen.area[:] *= growth.prod(axis=1)
    return seen


def cluttered(
    seen: Boxes, per_frame: float, frame_count: int, size: tuple[int, int], rng: np.random.Generator
) -> Boxes:
    """With doubtful boxes added anywhere, each for one frame."""
    number = rng.poisson(per_frame * frame_count) if len(seen.frame) else 0
    if not number:
        return seen
    sizes = rng.choice(seen.box[:, 2:], number) * rng.uniform(0.4, 1, (number, 1))
    box = np.hstack([rng.random((number, 2)) * (size - sizes), sizes]).astype(np.float32)
    frame = rng.integers(1, frame_count + 1, number, np.int32)
    return joined(seen, Boxes(frame, box, FILL * areas(box), rng.uniform(0.3, 0.8, number)))


def joined(*parts: Boxes) -> Boxes:
    """All the rows, in order."""
    whole = Boxes(*map(np.concatenate, zip(*parts, strict=True)))
    return whole.select(np.lexsort((whole.box[:, 0], whole.frame)))
