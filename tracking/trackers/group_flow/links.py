"""The ways from one tracklet to another, and what each costs an object."""

from dataclasses import dataclass, replace

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints, ranks_within
from tracking.core.boxes import areas, around, centres, hull, shared_areas
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.group_flow.looks import Looks
from tracking.trackers.group_flow.motion import Motion
from tracking.trackers.group_flow.reach import Search
from tracking.trackers.group_flow.tracklets import Tips, Tracklets, frames_per_second

_VANISHING = 3.0
"""The cost of going out of sight at all."""
_BLINK_S = 0.3
"""Shorter gaps are mere flicker of the detector, and pay only a part of that."""
_UNSEEN_PER_S = 2.0
_STRAY = 0.2
"""The share of a box that may lie outside its successor at no cost."""
_CANDIDATES = 6
"""The cheapest contacts, and the cheapest gaps, that are kept for each end."""


@dataclass(frozen=True, eq=False)
class Links:
    """Arcs from the end of tracklet `tail` to the start of tracklet `head`."""

    tail: Ints
    head: Ints
    cost: Floats
    touching: Bools
    """Whether the two overlap in consecutive frames. All other links bridge a gap or a jump."""
    warnings: tuple[str, ...] = ()


def candidate_links(
    detections: Detections, tracklets: Tracklets, motion: Motion, scene: Scene, max_gap_s: float
) -> Links:
    """Contacts between consecutive frames, and the likeliest ways on from every loose end."""
    wanted = max(1, round(max_gap_s * scene.fps))
    searches = [Search.of(tracklets, forwards, detections.are_blobs) for forwards in (True, False)]
    longest = min(search.affordable(wanted, motion) for search in searches)
    parts = [_contacts(detections, tracklets)]
    for search in searches:
        for tail, head in search.pairs(longest, motion):
            cost = _gap_cost(tracklets.tail.take(tail), tracklets.head.take(head), motion, detections, scene)
            keep = _among_cheapest(tail if search.forwards else head, cost)
            parts.append((tail[keep], head[keep], cost[keep]))
    tail, head, cost = map(np.concatenate, zip(*parts, strict=True))
    first = np.unique(tail.astype(np.int64) * len(tracklets) + head, return_index=True)[1]
    crowded = f"The scene is so crowded or noisy that only gaps of up to {longest - 1} frames were bridged."
    return Links(
        tail[first], head[first], cost[first], first < len(parts[0][0]), (crowded,) * (longest < wanted)
    )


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
    tail, head = tail[open_pair], head[open_pair]
    cost = 10 * np.maximum(outside - _STRAY, 0) ** 2 + (
        0 if detections.are_blobs else resize_cost(before, after)
    )
    keep = _among_cheapest(tail, cost + outside) | _among_cheapest(head, cost + outside)
    return (
        np.r_[order[same], tail[keep]],
        np.r_[order[same + 1], head[keep]],
        np.r_[np.zeros(len(same)), cost[keep]],
    )


def _swept(tips: Tips, frames: float) -> Floats:
    return hull(tips.box, around(centres(tips.box) + frames * tips.velocity, tips.box[:, 2:]))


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


def _among_cheapest(owner: Ints, cost: Floats) -> Bools:
    return ranks_within(owner, cost) < _CANDIDATES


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
