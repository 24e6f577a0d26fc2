"""Fitting members frame after frame, through all the blobs in which they are not sure."""

from functools import partial
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.compiled import kernel
from tracking.core.detections import Detections
from tracking.core.machine import in_threads
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.trackers.assembly.canvases import Canvases, draw_canvases
from tracking.trackers.assembly.fitting import Outline, fit
from tracking.trackers.assembly.silhouettes import Silhouette
from tracking.trackers.assembly.slots import Slots

STRIDE_S = 0.4
_BLOBS_AT_ONCE = 20_000
_ROUNDS = 3
_LEAST_LENGTH_PX, _MOST_MEMBERS = 8, 32
"""The mask of anything smaller, or of a larger heap, says nothing of where each member is."""


class _Sweep(NamedTuple):
    """One pass of fitting, which changes `poses` in place."""

    blobs: Ints
    poses: Floats
    direction: int
    """1 or -1 if each member starts off its guess by nearly as much as it was a frame before; else 0."""
    ahead: Floats
    """For each slot, the frames left until an anchor in that direction."""


def fitted(
    slots: Slots,
    detections: Detections,
    scene: Scene,
    silhouette: Silhouette,
    progress: Progress,
    unsure: Bools,
    guess: Floats,
) -> Floats:
    """Follow the members from both ends of each stretch, trust the nearer end, and fit once more."""
    poses = guess.copy()
    chosen = np.flatnonzero(unsure & (guess[:, 2:4].max(axis=1) >= _LEAST_LENGTH_PX / 2))
    chosen = chosen[np.bincount(slots.row[chosen])[slots.row[chosen]] <= _MOST_MEMBERS]
    chosen = chosen[np.argsort(slots.row[chosen], kind="stable")]
    rows, bounds = np.unique(slots.row[chosen], return_index=True)
    bounds = np.r_[bounds, len(chosen)]
    since, until = _steps_to_anchors(slots, ~unsure & slots.seen)
    for first in range(0, len(rows), _BLOBS_AT_ONCE):
        progress("track", first / len(rows))
        edges = bounds[first : first + _BLOBS_AT_ONCE + 1]
        members, edges = chosen[edges[0] : edges[-1]], edges - edges[0]
        blobs = [
            [slots.row[own[0]], *(row for slot in own.tolist() for row in slots.fragments.get(slot, ()))]
            for own in np.split(members, edges[1:-1])
        ]
        sizes = np.minimum.reduceat(2 * np.sqrt(guess[members, 2] * guess[members, 3]), edges[:-1])
        task = draw_canvases(detections, blobs, np.maximum(sizes, 1), scene), members, edges
        sweep, every = partial(_fit_blobs, *task, Outline.of(silhouette), guess), np.arange(len(blobs))
        forwards, backwards = guess.copy(), guess.copy()
        in_threads(
            sweep, [_Sweep(every, forwards, 1, until), _Sweep(every[::-1].copy(), backwards, -1, since)]
        )
        share = (since[members] ** 2 / (since[members] ** 2 + until[members] ** 2))[:, None]
        poses[members] = forwards[members] + share * (backwards[members] - forwards[members])
        for _ in range(1 if silhouette.turns else _ROUNDS):
            if not silhouette.turns:
                poses[members, :2] = slots.smoothed(poses[:, :2], STRIDE_S * scene.fps, at=members)
            in_threads(sweep, [_Sweep(every[parity::2].copy(), poses, 0, since) for parity in (0, 1)])
    return poses


def _steps_to_anchors(slots: Slots, anchored: Bools) -> tuple[Floats, Floats]:
    """Frames since the last anchor and until the next: very many where there is none."""
    index = np.arange(len(anchored))
    before, after = slots.anchors(anchored)
    return np.where(before < index, index - before, 1e6), np.where(after > index, after - index, 1e6)


@kernel()
def _fit_blobs(
    canvases: Canvases, members: Ints, edges: Ints, shape: Outline, guess: Floats, sweep: _Sweep
) -> None:
    poses, ahead = sweep.poses, sweep.ahead
    for which in sweep.blobs:
        own = members[edges[which] : edges[which + 1]]
        for slot in own:
            last = slot - sweep.direction
            if last != slot and 0 <= last < len(guess):
                for axis in range(guess.shape[1]):
                    offset = poses[last, axis] - guess[last, axis]
                    poses[slot, axis] += offset * (ahead[slot] / (ahead[slot] + 1))
        fit(canvases, which, own, poses, shape)
