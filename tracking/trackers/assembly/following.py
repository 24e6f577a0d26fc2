"""Fitting members frame after frame, through all the blobs in which they are not sure."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numba import njit

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.trackers.assembly.canvases import Canvases, draw_canvases
from tracking.trackers.assembly.fitting import fit
from tracking.trackers.assembly.silhouettes import Silhouette
from tracking.trackers.assembly.slots import Slots

STRIDE_S = 0.4
_BLOBS_AT_ONCE = 20_000
_PULL = 0.25
_ROUNDS = 3
_LEAST_LENGTH_PX, _MOST_MEMBERS = 8, 32
"""The mask of anything smaller, or of a larger heap, says nothing of where each member is."""


def fitted(
    slots: Slots, unsure: Bools, guess: Floats, detections: Detections, scene: Scene, silhouette: Silhouette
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
        edges = bounds[first : first + _BLOBS_AT_ONCE + 1]
        members, edges = chosen[edges[0] : edges[-1]], edges - edges[0]
        blobs = [
            [slots.row[own[0]], *(row for slot in own.tolist() for row in slots.fragments.get(slot, ()))]
            for own in np.split(members, edges[1:-1])
        ]
        sizes = np.minimum.reduceat(2 * np.sqrt(guess[members, 2] * guess[members, 3]), edges[:-1])
        task = draw_canvases(detections, blobs, np.maximum(sizes, 1), scene), members, edges
        shape = silhouette.cover, silhouette.turns
        with ThreadPoolExecutor(2) as pool:
            forwards, backwards = guess.copy(), guess.copy()
            onward = pool.submit(_follow, *task, guess, *shape, until, 1, forwards)
            pool.submit(_follow, *task, guess, *shape, since, -1, backwards).result()
            onward.result()
            share = (since[members] ** 2 / (since[members] ** 2 + until[members] ** 2))[:, None]
            poses[members] = forwards[members] + share * (backwards[members] - forwards[members])
            for _ in range(1 if silhouette.turns else _ROUNDS):
                if not silhouette.turns:
                    poses[members, :2] = slots.smoothed(poses[:, :2], STRIDE_S * scene.fps, at=members)
                for half in [pool.submit(_refit, *task, poses, *shape, parity) for parity in (0, 1)]:
                    half.result()
    return poses


def _steps_to_anchors(slots: Slots, anchored: Bools) -> tuple[Floats, Floats]:
    """Frames since the last anchor and until the next: very many where there is none."""
    index = np.arange(len(anchored))
    before, after = slots.anchors(anchored)
    return np.where(before < index, index - before, 1e6), np.where(after > index, after - index, 1e6)


@njit(cache=True, nogil=True)
def _follow(
    canvases: Canvases,
    members: Ints,
    edges: Ints,
    guess: Floats,
    cover: Floats,
    turns: bool,
    ahead: Floats,
    direction: int,
    poses: Floats,
) -> None:
    """Fit blob after blob, into a copy of `guess`.

    Each member starts off its guess by nearly as much as it was a frame ago.
    """
    for index in range(len(edges) - 1):
        which = index if direction > 0 else len(edges) - 2 - index
        own = members[edges[which] : edges[which + 1]]
        for slot in own:
            last = slot - direction
            if 0 <= last < len(guess):
                for axis in range(guess.shape[1]):
                    offset = poses[last, axis] - guess[last, axis]
                    poses[slot, axis] += offset * (ahead[slot] / (ahead[slot] + 1))
        _fit_in_place(canvases, which, own, poses, cover, turns)


@njit(cache=True, nogil=True)
def _refit(
    canvases: Canvases, members: Ints, edges: Ints, poses: Floats, cover: Floats, turns: bool, parity: int
) -> None:
    """Fit every other blob, in place."""
    for which in range(parity, len(edges) - 1, 2):
        _fit_in_place(canvases, which, members[edges[which] : edges[which + 1]], poses, cover, turns)


@njit(cache=True, nogil=True)
def _fit_in_place(
    canvases: Canvases, which: int, own: Ints, poses: Floats, cover: Floats, turns: bool
) -> None:
    """Plain loops, because Numba takes seconds to compile indexing by arrays."""
    theirs = np.empty((len(own), poses.shape[1]), poses.dtype)
    for member in range(len(own)):
        for axis in range(poses.shape[1]):
            theirs[member, axis] = poses[own[member], axis]
    fit(canvases, which, theirs, cover, turns, _PULL)
    for member in range(len(own)):
        for axis in range(poses.shape[1]):
            poses[own[member], axis] = theirs[member, axis]
