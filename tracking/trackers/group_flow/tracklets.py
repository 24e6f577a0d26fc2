"""Tracklets: short pieces of chains, within which the number of objects cannot change."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints, spans_to_indices
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.trackers.chains import chain_labels, successors

_SAMPLES = 4000


class Tips(NamedTuple):
    """The state at one end of each tracklet."""

    row: Ints
    frame: Ints
    box: Floats
    size: Floats
    """The square root of the area."""
    velocity: Floats
    """Pixels a frame."""
    trust: Floats
    """From 0 for a velocity of which nothing is known, to 1."""

    def take(self, which: Ints) -> "Tips":
        """Those of some tracklets."""
        return Tips._make(column[which] for column in self)


@dataclass(frozen=True, eq=False)
class Tracklets:
    """Numbered in order of their first frame, so every link leads to a higher number."""

    rows: Ints
    """All detection rows, chain after chain."""
    chain_start: Ints
    """Where each chain begins in `rows`, and one more entry for the end."""
    start: Ints
    """Where each tracklet begins in `rows`."""
    length: Ints
    chain: Ints
    head: Tips
    tail: Tips
    loose_head: Bools
    loose_tail: Bools
    """Whether nothing overlaps it in the frame before, and in the frame after."""

    velocity_steps: int

    def __len__(self) -> int:
        return len(self.start)

    def rows_of(self, tracklets: Ints) -> Ints:
        """The detection rows of these tracklets, one after the other."""
        return self.rows[spans_to_indices(self.start[tracklets], self.length[tracklets])]

    def mean(self, column: Floats) -> Floats:
        """A column of the detections, averaged over each tracklet."""
        order = np.argsort(self.start)
        sums = np.empty(len(self))
        sums[order] = np.add.reduceat(column[self.rows], self.start[order])
        return sums / self.length

    def labels(self) -> Ints:
        """The tracklet of each detection row."""
        labels = np.empty(len(self.rows), np.int32)
        order = np.argsort(self.start).astype(np.int32)
        labels[self.rows] = np.repeat(order, self.length[order])
        return labels


def frames_per_second(scene: Scene) -> float:
    """The rate by which evidence is weighed. A time-lapse still needs several frames to show an object."""
    return max(scene.fps, 5.0)


def moments_in_chains(chain_start: Ints, before: int, after: int) -> Ints:
    """An even sample of the places in `rows` that have so many frames of their chain before and after."""
    room = np.maximum(np.diff(chain_start) - before - after, 0)
    ends = np.cumsum(room)
    picks = np.unique(np.linspace(0, ends[-1] - 1, min(_SAMPLES, ends[-1])).astype(int))
    chain = np.searchsorted(ends, picks, side="right")
    return chain_start[chain] + picks - (ends - room)[chain] + before


def _best_velocity_steps(detections: Detections, rows: Ints, chain_start: Ints, scene: Scene) -> int:
    """How far to look back for a velocity: further for noisy boxes, less far for darting animals."""
    ahead = max(3, round(0.3 * scene.fps))
    choices = [steps for steps in (2, 3, 5, 8, 13, 21) if steps <= max(8, scene.fps / 2)]
    at = moments_in_chains(chain_start, choices[-1], ahead)
    if len(at) < 30:
        return choices[1]
    now, then = centres(detections.box[rows[at]]), centres(detections.box[rows[at + ahead]])

    def miss(steps: int) -> float:
        velocity = (now - centres(detections.box[rows[at - steps]])) / steps
        return float(np.linalg.norm(now + ahead * velocity - then, axis=1).mean())

    return min(choices, key=miss)


def tracklets_of(detections: Detections, scene: Scene) -> Tracklets:
    """Chains, cut into pieces of a second at most, so that a hidden object can join one anywhere."""
    successor, has_next, has_previous = successors(detections)
    labels = chain_labels(successor)
    rows = np.argsort(labels, kind="stable").astype(np.int32)
    chain_length = np.bincount(labels)
    chain_start = np.r_[0, np.cumsum(chain_length)]
    pieces = np.ceil(chain_length / frames_per_second(scene)).astype(int)
    chain = np.repeat(np.arange(len(pieces)), pieces)
    piece = spans_to_indices(np.zeros_like(pieces), pieces)
    start = chain_start[chain] + piece * chain_length[chain] // pieces[chain]
    length = np.diff(start, append=len(rows))
    order = np.argsort(rows[start])
    start, length, chain = start[order], length[order], chain[order]
    end, steps = start + length - 1, _best_velocity_steps(detections, rows, chain_start, scene)
    head = tips_at(
        detections, rows[start], rows[np.minimum(start + steps, chain_start[chain + 1] - 1)], steps
    )
    tail = tips_at(detections, rows[end], rows[np.maximum(end - steps, chain_start[chain])], steps)
    return Tracklets(
        rows,
        chain_start,
        start,
        length,
        chain,
        head,
        tail,
        ~has_previous[head.row],
        ~has_next[tail.row],
        steps,
    )


def tips_at(detections: Detections, rows: Ints, others: Ints, full_steps: int) -> Tips:
    """The state at some rows, with the velocity between each and another row of its chain."""
    frame, box = detections.frame[rows], detections.box[rows].astype(float)
    steps = detections.frame[others] - frame
    velocity = (centres(detections.box[others]) - centres(box)) / np.where(steps, steps, 1)[:, None]
    size = np.sqrt(np.maximum(detections.area[rows], 1e-6), dtype=float)
    return Tips(rows, frame, box, size, velocity, np.minimum(np.abs(steps) / full_steps, 1))
