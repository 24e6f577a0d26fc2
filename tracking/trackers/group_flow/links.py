"""The ways from one tracklet to another, and what each costs an object (Eq. 5 and 6)."""

from dataclasses import dataclass, replace

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints, ranks_within
from tracking.core.boxes import areas, around, centres, hull, shared_areas
from tracking.core.scene import Scene
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.group_flow.appearance import AppearanceModel
from tracking.trackers.group_flow.constants import LINKS
from tracking.trackers.group_flow.gating import Gate
from tracking.trackers.group_flow.motion import MotionModel
from tracking.trackers.group_flow.tracklets import Endpoints, Tracklets, frames_per_second

_CROWDED = "The scene is so crowded or noisy that only gaps of up to {} frames were bridged."


@dataclass(frozen=True, eq=False)
class Links:
    """Arcs from the end of tracklet `source` to the start of tracklet `target`, in order of source."""

    source: Ints
    target: Ints
    cost: Floats
    is_contact: Bools
    """Whether the two overlap in consecutive frames. All other links bridge a gap or a jump."""
    warnings: tuple[str, ...] = ()


def contact_cost(before: Endpoints, after: Endpoints) -> Floats:
    """Eq. 5 for pairs in consecutive frames.

    A link is free where the smaller blob, left alone or moved on its course, lies within the larger.
    Two estimated boxes show the same whole object, so neither may be larger.
    """
    area_a, area_b = areas(before.box), areas(after.box)
    whole = np.where(before.jitters & after.jitters, np.sqrt(area_a * area_b), np.minimum(area_a, area_b))
    shared = [
        shared_areas(around(centres(before.box) + velocity, before.box[:, 2:]), after.box)
        for velocity in (0, before.velocity, after.velocity)
    ]
    outside = 1 - np.max(shared, axis=0) / (whole + 1e-9)
    cost = LINKS.outside * np.maximum(outside - LINKS.free_outside, 0) ** 2
    return cost + resize_cost(before, after)


def gap_cost(before: Endpoints, after: Endpoints, motion: MotionModel, scene: Scene) -> Floats:
    """Eq. 6 for pairs that do not touch. A detector misses boxes all the time, but seldom a blob."""
    are_boxes = before.jitters & after.jitters
    unseen_s = (after.frame - before.frame - 1) / frames_per_second(scene)
    slack = np.abs(before.box[:, 2:] - after.box[:, 2:]) / 2 * ~are_boxes[:, None]
    moving = np.maximum(motion.cost(before, after, slack) + LINKS.missed_box * are_boxes, 0)
    vanishing = LINKS.vanishing * np.where(unseen_s > 0, np.minimum(unseen_s / LINKS.flicker_s, 1), 1)
    waiting = np.where(are_boxes, LINKS.unseen_box_per_s, LINKS.unseen_per_s) * unseen_s
    return moving + waiting + vanishing * ~are_boxes + resize_cost(before, after)


def resize_cost(before: Endpoints, after: Endpoints) -> Floats:
    """The term r of Eq. 5, 6 and 9: an estimated box keeps its height. It is 0 for a blob, which need not."""
    change = np.log(before.box[..., 3] / after.box[..., 3]) / LINKS.height_spread
    return 4 * np.log1p(change**2 / 7) * (before.jitters & after.jitters)


def candidate_links(tracklets: Tracklets, motion: MotionModel, scene: Scene, max_gap_s: float) -> Links:
    """Contacts between consecutive frames, and the likeliest ways on from every loose end."""
    wanted = max(
        1, round(max_gap_s * scene.fps), min(round(max_gap_s * frames_per_second(scene)), LINKS.least_gap)
    )
    gates = [Gate.of(tracklets, motion.pace, forwards) for forwards in (True, False)]
    longest = min(gate.affordable(wanted) for gate in gates)
    parts = [_contacts(tracklets)]
    for gate in gates:
        for source, target in gate.pairs(longest):
            cost = gap_cost(tracklets.last.take(source), tracklets.first.take(target), motion, scene)
            keep = _among_cheapest(source if gate.forwards else target, cost)
            parts.append((source[keep], target[keep], cost[keep]))
    source, target, cost = map(np.concatenate, zip(*parts, strict=True))
    first = np.unique(source.astype(np.int64) * len(tracklets) + target, return_index=True)[1]
    warnings = (_CROWDED.format(longest - 1),) if longest < wanted else ()
    return Links(source[first], target[first], cost[first], first < len(parts[0][0]), warnings)


def with_appearance(links: Links, tracklets: Tracklets, appearance: AppearanceModel, weight: float) -> Links:
    """Links between chains of one object each cost more as the two look less alike (Eq. 8)."""
    evidence = np.zeros((len(tracklets.chain_start) - 1, appearance.evidence.shape[1]))
    np.add.at(evidence, tracklets.chain, appearance.evidence)
    before, after = tracklets.chain[links.source], tracklets.chain[links.target]
    is_single = tracklets.most_objects == 1
    between = np.flatnonzero((before != after) & is_single[links.source] & is_single[links.target])
    log_odds = appearance.log_odds(evidence[before[between]], evidence[after[between]])
    cost = links.cost.copy()
    cost[between] = np.maximum(
        cost[between] - weight * log_odds.clip(*LINKS.appearance_range), LINKS.least_share * cost[between]
    )
    return replace(links, cost=cost)


def _contacts(tracklets: Tracklets) -> tuple[Ints, Ints, Floats]:
    """The free links within chains, and those between chains that touch."""
    ends, starts = tracklets.last, tracklets.first
    source, target = overlapping_pairs(ends.frame + 1, _swept(ends, 1), starts.frame, _swept(starts, -1))
    order = np.argsort(tracklets.start)
    same = np.flatnonzero(np.diff(tracklets.chain[order]) == 0)
    # A sure link leaves no room for another.
    is_open = ~np.isin(source, order[same]) & ~np.isin(target, order[same + 1])
    source, target = source[is_open], target[is_open]
    cost = contact_cost(ends.take(source), starts.take(target))
    keep = _among_cheapest(source, cost) | _among_cheapest(target, cost)
    return (
        np.r_[order[same], source[keep]],
        np.r_[order[same + 1], target[keep]],
        np.r_[np.zeros(len(same)), cost[keep]],
    )


def _swept(ends: Endpoints, frames: float) -> Floats:
    return hull(ends.box, around(centres(ends.box) + frames * ends.velocity, ends.box[:, 2:]))


def _among_cheapest(owner: Ints, cost: Floats) -> Bools:
    return ranks_within(owner, cost) < LINKS.candidates
