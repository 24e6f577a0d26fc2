"""Tracklets: short pieces of chains, within which the number of objects cannot change."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints, ranks_within, spans_to_indices
from tracking.core.boxes import centres
from tracking.core.detection_rows import MANY
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.trackers.tracklets.chains import chain_labels, successors

_SAMPLES = 4000


class Endpoints(NamedTuple):
    """The state at one end of each of n tracklets."""

    row: Ints
    frame: Ints
    box: Floats
    """Shape (n, 4)."""
    size: Floats
    """The square root of the area, in pixels."""
    velocity: Floats
    """In pixels a frame, shape (n, 2)."""
    trust: Floats
    """From 0 for a velocity of which nothing is known, to 1."""
    jitters: Bools

    def take(self, which: Ints) -> "Endpoints":
        """Those of some tracklets. `which` may have any shape."""
        return Endpoints._make(column[which] for column in self)


@dataclass(frozen=True, eq=False)
class Tracklets:
    """Numbered in order of their first frame, so every link leads to a higher number."""

    detections: Detections
    rows: Ints
    """All detection rows, chain after chain."""
    chain_start: Ints
    """Where each chain begins in `rows`, and one more entry for the end."""
    start: Ints
    """Where each tracklet begins in `rows`."""
    length: Ints
    chain: Ints
    first: Endpoints
    last: Endpoints
    appears: Bools
    vanishes: Bools
    """Whether nothing overlaps it in the frame before, and in the frame after."""
    velocity_steps: int
    """The frames over which a velocity is measured."""

    def __len__(self) -> int:
        return len(self.start)

    def rows_of(self, tracklets: Ints) -> Ints:
        """The detection rows of these tracklets, one after the other."""
        return self.rows[spans_to_indices(self.start[tracklets], self.length[tracklets])]

    def mean(self, column: Floats | Ints | Bools) -> Floats:
        """A column of the detections, averaged over each tracklet."""
        return np.bincount(self.labels, column) / self.length

    @cached_property
    def labels(self) -> Ints:
        """The tracklet of each detection row."""
        labels = np.empty(len(self.rows), np.int32)
        order = np.argsort(self.start).astype(np.int32)
        labels[self.rows] = np.repeat(order, self.length[order])
        return labels

    @cached_property
    def least_objects(self) -> Floats:
        """What the rows that set a lower bound say on average; 0 if none does."""
        return self._stated(self.detections.least_objects, unless=0)

    @cached_property
    def most_objects(self) -> Floats:
        """What the rows that set an upper bound say on average; `MANY` if none does."""
        return self._stated(self.detections.most_objects, unless=MANY)

    @cached_property
    def jitters(self) -> Bools:
        """Whether most of each tracklet's boxes are estimates."""
        return self.mean(self.detections.jitters) > 0.5

    def among_largest(self, count: int) -> Floats:
        """The share of each tracklet's frames in which it is one of the `count` largest detections."""
        return self.mean(ranks_within(self.detections.frame, -self.detections.area) < count)

    def _stated(self, bound: Ints, unless: int) -> Floats:
        share = self.mean(bound != unless)
        return np.where(share > 0, np.rint(self.mean(bound * (bound != unless)) / share.clip(1e-9)), unless)


def frames_per_second(scene: Scene) -> float:
    """The rate by which evidence is weighed. A time-lapse still needs several frames to show an object."""
    return max(scene.fps, 5.0)


def tracklets_of(detections: Detections, scene: Scene) -> Tracklets:
    """Chains, cut into pieces of a second at most, so that an occluded object can join one anywhere."""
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
    ahead, back = (
        np.minimum(start + steps, chain_start[chain + 1] - 1),
        np.maximum(end - steps, chain_start[chain]),
    )
    first = endpoints_at(detections, rows[start], rows[ahead], steps)
    last = endpoints_at(detections, rows[end], rows[back], steps)
    loose = ~has_previous[first.row], ~has_next[last.row]
    return Tracklets(detections, rows, chain_start, start, length, chain, first, last, *loose, steps)


def endpoints_at(detections: Detections, rows: Ints, others: Ints, full_steps: int) -> Endpoints:
    """The state at some rows, with the velocity between each and another row of its chain."""
    frame, box = detections.frame[rows], detections.box[rows].astype(float)
    steps = detections.frame[others] - frame
    velocity = (centres(detections.box[others]) - centres(box)) / np.where(steps, steps, 1)[:, None]
    size = np.sqrt(np.maximum(detections.area[rows], 1e-6), dtype=float)
    trust = np.minimum(np.abs(steps) / full_steps, 1)
    return Endpoints(rows, frame, box, size, velocity, trust, detections.jitters[rows])


def moments_in_chains(chain_start: Ints, before: int, after: int) -> Ints:
    """An even sample of the places in `rows` that have so many frames of their chain before and after."""
    room = np.maximum(np.diff(chain_start) - before - after, 0)
    ends = np.cumsum(room)
    picks = np.unique(np.linspace(0, ends[-1] - 1, min(_SAMPLES, ends[-1])).astype(int))
    chain = np.searchsorted(ends, picks, side="right")
    return chain_start[chain] + picks - (ends - room)[chain] + before


def _best_velocity_steps(detections: Detections, rows: Ints, chain_start: Ints, scene: Scene) -> int:
    """The look-back whose velocity predicts 0.3 s best: long for noisy boxes, short for darting animals."""
    ahead = max(3, round(0.3 * scene.fps))
    choices = [steps for steps in (1, 2, 3, 5, 8, 13, 21) if steps <= max(8, scene.fps / 2)]
    at = moments_in_chains(chain_start, choices[-1], ahead)
    if len(at) < 30:
        return 3
    now, then = centres(detections.box[rows[at]]), centres(detections.box[rows[at + ahead]])

    def miss(steps: int) -> float:
        velocity = (now - centres(detections.box[rows[at - steps]])) / steps
        return float(np.linalg.norm(now + ahead * velocity - then, axis=1).mean())

    return min(choices, key=miss)
