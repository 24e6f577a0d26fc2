"""The ways from one tracklet to another, and what each costs an object."""

from dataclasses import dataclass, replace

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints, spans_to_indices
from tracking.core.boxes import areas, around, centres, hull, shared_areas
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.group_flow.looks import Looks
from tracking.trackers.group_flow.motion import Motion
from tracking.trackers.group_flow.tracklets import Tips, Tracklets, frames_per_second

_VANISHING = 3.0
"""The cost of going out of sight at all."""
_BLINK_S = 0.3
"""Shorter gaps are mere flicker of the detector, and pay only a part of that."""
_UNSEEN_PER_S = 2.0
_STRAY = 0.2
"""The share of a box that may lie outside its successor at no cost."""
_CANDIDATES = 6
"""The cheapest gaps that are kept for each loose end."""
_BLOCK = 4000


@dataclass(frozen=True, eq=False)
class Links:
    """Arcs from the end of tracklet `tail` to the start of tracklet `head`."""

    tail: Ints
    head: Ints
    cost: Floats
    touching: Bools
    """Whether the two overlap in consecutive frames. All other links bridge a gap or a jump."""


def candidate_links(
    detections: Detections, tracklets: Tracklets, motion: Motion, scene: Scene, max_gap_s: float
) -> Links:
    """Contacts between consecutive frames, and the likeliest ways on from every loose end."""
    tail, head, cost = _contacts(detections, tracklets)
    longest = max(1, round(max_gap_s * scene.fps))
    loose_tail, loose_head = tracklets.loose_tail, tracklets.loose_head
    if not detections.are_blobs:
        end = tracklets.start + tracklets.length
        loose_tail = end == tracklets.chain_start[tracklets.chain + 1]
        loose_head = tracklets.start == tracklets.chain_start[tracklets.chain]
    parts = [(tail, head, cost)]
    for loose, others, forwards in ((loose_tail, loose_head, True), (loose_head, loose_tail, False)):
        chosen = np.flatnonzero(loose)
        partners = np.arange(len(tracklets)) if detections.are_blobs else np.flatnonzero(others)
        frames = (tracklets.head if forwards else tracklets.tail).frame[partners]
        partners, frames = partners[np.argsort(frames, kind="stable")], np.sort(frames)
        for block in np.array_split(chosen, len(chosen) // _BLOCK + 1):
            if len(block):
                own = (tracklets.tail if forwards else tracklets.head).frame[block]
                near = partners[
                    slice(*np.searchsorted(frames, [own.min() - longest, own.max() + longest + 1]))
                ]
                a, b = _within_reach(tracklets, block, near, forwards, longest, motion)
                gap_cost = _gap_cost(
                    tracklets.tail.take(a), tracklets.head.take(b), motion, detections, scene
                )
                keep = _cheapest(a if forwards else b, gap_cost)
                parts.append((a[keep], b[keep], gap_cost[keep]))
    touching_count = len(tail)
    tail, head, cost = map(np.concatenate, zip(*parts, strict=True))
    first = np.unique(tail.astype(np.int64) * len(tracklets) + head, return_index=True)[1]
    return Links(tail[first], head[first], cost[first], first < touching_count)


def _contacts(detections: Detections, tracklets: Tracklets) -> tuple[Ints, Ints, Floats]:
    """A link is free where the smaller blob, left alone or moved on its course, lies within the larger."""
    ends, starts = tracklets.tail, tracklets.head
    tail, head = overlapping_pairs(ends.frame + 1, _swept(ends, 1), starts.frame, _swept(starts, -1))
    order = np.argsort(tracklets.start)
    same = np.flatnonzero(np.diff(tracklets.chain[order]) == 0)
    # A sure link leaves no room for another.
    open_pair = ~np.isin(tail, order[same]) & ~np.isin(head, order[same + 1])
    before, after = ends.take(tail[open_pair]), starts.take(head[open_pair])
    smaller = np.minimum(areas(before.box), areas(after.box)) + 1e-9
    outside = np.ones(len(smaller))
    if not detections.are_blobs:
        smaller = np.sqrt(areas(before.box) * areas(after.box))
    for velocity in (0 * before.velocity, before.velocity, after.velocity):
        moved = around(centres(before.box) + velocity, before.box[:, 2:])
        outside = np.minimum(outside, 1 - shared_areas(moved, after.box) / smaller)
    return (
        np.r_[order[same], tail[open_pair]],
        np.r_[order[same + 1], head[open_pair]],
        np.r_[
            np.zeros(len(same)),
            10 * np.maximum(outside - _STRAY, 0) ** 2
            + (0 if detections.are_blobs else resize_cost(before, after)),
        ],
    )


def _swept(tips: Tips, frames: float) -> Floats:
    return hull(tips.box, around(centres(tips.box) + frames * tips.velocity, tips.box[:, 2:]))


def _within_reach(
    tracklets: Tracklets, loose: Ints, partners: Ints, forwards: bool, longest: int, motion: Motion
) -> tuple[Ints, Ints]:
    """Earlier and later tracklets of the pairs worth costing. Time is cut into slabs for the sweep."""
    sign, slab = (1 if forwards else -1), longest // 4 + 1
    own, others = (tracklets.tail, tracklets.head)[::sign]
    own, others = own.take(loose), others.take(partners)
    first_slab = (sign * own.frame + 1) // slab
    slabs = (sign * own.frame + longest) // slab - first_slab + 1
    which, slab_number = np.repeat(np.arange(len(loose)), slabs), spans_to_indices(first_slab, slabs)
    own = own.take(which)
    lag = np.minimum((slab_number + 1) * slab - sign * own.frame, longest)[:, None]
    speed = np.linalg.norm(own.velocity, axis=1) + motion.pace * own.size
    margin = 1.5 * own.box[:, 2:].max(axis=1, keepdims=True) + 0.4 * speed[:, None] * lag
    region = hull(own.box, around(centres(own.box) + sign * lag * own.velocity, own.box[:, 2:]))
    region = around(centres(region), region[:, 2:] + 2 * margin)
    a, b = overlapping_pairs(slab_number, region, sign * others.frame // slab, others.box)
    apart = sign * (others.frame[b] - own.frame[a])
    timely = (apart >= 1) & (apart <= longest)
    pair = loose[which[a[timely]]], partners[b[timely]]
    return pair if forwards else (pair[1], pair[0])


def _gap_cost(before: Tips, after: Tips, motion: Motion, detections: Detections, scene: Scene) -> Floats:
    unseen = after.frame - before.frame - 1
    waiting = _UNSEEN_PER_S * unseen / frames_per_second(scene)
    if detections.are_blobs:
        slack = np.abs(before.box[:, 2:] - after.box[:, 2:]) / 2
        blink = np.where(unseen > 0, np.minimum(waiting / (_UNSEEN_PER_S * _BLINK_S), 1), 1)
        return np.maximum(motion.cost(before, after, slack), 0) + waiting + _VANISHING * blink
    return np.maximum(motion.cost(before, after) + 2, 0) + waiting + resize_cost(before, after)


def resize_cost(before: Tips, after: Tips) -> Floats:
    """A detector's box keeps its height, give or take a tenth."""
    return 4 * np.log1p((np.log(before.box[..., 3] / after.box[..., 3]) / 0.1) ** 2 / 7)


def _cheapest(owner: Ints, cost: Floats) -> Ints:
    order = np.lexsort((cost, owner))
    rank = np.arange(len(order)) - np.searchsorted(owner[order], owner[order])
    return order[rank < _CANDIDATES]


def with_looks(links: Links, tracklets: Tracklets, looks: Looks, weight: float) -> Links:
    """Links between chains cost more as the two look less alike."""
    tally = np.zeros((len(tracklets.chain_start) - 1, looks.tally.shape[1]))
    np.add.at(tally, tracklets.chain, looks.tally)
    before, after = tracklets.chain[links.tail], tracklets.chain[links.head]
    between = np.flatnonzero(before != after)
    likeness = looks.likeness(tally[before[between]], tally[after[between]])
    cost = links.cost.copy()
    cost[between] = np.maximum(cost[between] - weight * likeness.clip(-12, 4), cost[between] * 0.3)
    return replace(links, cost=cost)
