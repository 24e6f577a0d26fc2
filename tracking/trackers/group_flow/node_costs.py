"""What it costs that a tracklet holds one more object, and that one comes or goes there (Eq. 2 to 4)."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import centres
from tracking.core.scene import Scene
from tracking.models.occlusion import near_occluder
from tracking.trackers.group_flow.constants import COUNTS, NATS_PER_S, SIZES
from tracking.trackers.group_flow.entry_exit import entry_exit_costs, hiding_costs
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.sizes import Sizes
from tracking.trackers.group_flow.tracklets import Tracklets, frames_per_second


@dataclass(frozen=True, eq=False)
class NodeCosts:
    """Negative log odds, and what they are made from. All have shape (tracklets,)."""

    first_object: Floats
    """Eq. 2. Below 0 where an object is likelier than a false alarm."""
    area_weight: Floats
    """How much its area says about further objects."""
    fewest: Floats
    most: Floats
    """How many objects fill it, if they are large and if they are small."""
    entry: Floats
    exit: Floats
    """Eq. 4."""

    def further_object(self, present: int, tracklets: slice) -> Floats:
        """Eq. 3: the cost of one more object beside those present. It never falls as they grow in number.

        Objects overlap, so area that is missing is a mild fault, and area left over a strong one.
        """
        spare = COUNTS.spare_area(self.fewest[tracklets] - SIZES.roomy * present)
        crowding = COUNTS.crowding(self.most[tracklets] - present)
        return np.maximum(self.area_weight[tracklets] * (spare + crowding), self.first_object[tracklets])


def node_costs(tracklets: Tracklets, links: Links, sizes: Sizes, scene: Scene, entry_s: float) -> NodeCosts:
    """Price every tracklet. The bounds that the detector sets on a count override what area says."""
    first, last, rate = tracklets.first, tracklets.last, frames_per_second(scene)
    weight = NATS_PER_S * tracklets.length / rate
    way = np.linalg.norm(centres(last.box) - centres(first.box), axis=1)
    speed = way / first.size / np.maximum(tracklets.length - 1, 1) * rate
    least, most = tracklets.least_objects, tracklets.most_objects
    by_shape = np.where(sizes.is_one_body, SIZES.one_body, np.inf)
    # Animals of a known count may huddle into a round heap, so there shape adds none, but forbids none.
    room = np.minimum(sizes.in_smallest, np.inf if scene.objects else by_shape)
    room = np.where(most > 1, room, sizes.relative_area)
    needs_all = SIZES.roomy * (least - 1) + COUNTS.spare_area.x[-1]
    return NodeCosts(
        first_object_cost(tracklets, sizes, weight, speed, scene),
        weight * np.where(least > 1, 1, COUNTS.area_weight(speed)),
        np.maximum(np.minimum(sizes.in_largest, np.minimum(by_shape, most)), needs_all),
        np.minimum(np.maximum(room, least * (least > 1)), most),
        *(
            hiding_costs(tracklets, links, sizes, scene)
            if scene.objects
            else entry_exit_costs(tracklets, scene, entry_s)
        ),
    )


def first_object_cost(
    tracklets: Tracklets, sizes: Sizes, weight: Floats, speed: Floats, scene: Scene
) -> Floats:
    """Eq. 2: the negative log odds that each tracklet holds an object at all. `speed` is in sizes a second.

    A possible fragment is judged by its area, and a whole object by the detector's confidence.
    """
    by_confidence = tracklets.mean(COUNTS.by_confidence(tracklets.detections.confidence))
    belief = np.where(tracklets.least_objects > 0, by_confidence, _belief_by_area(tracklets, sizes, scene))
    # A fast car is in view only briefly, but nothing else holds together over so long a way.
    is_swift = (belief > 0) & (tracklets.length >= COUNTS.swift_frames) & (not scene.objects)
    return -weight * belief * np.where(is_swift, COUNTS.by_speed(speed), 1)


def _belief_by_area(tracklets: Tracklets, sizes: Sizes, scene: Scene) -> Floats:
    """1 for a blob that is large enough for an object, and below 0 for a speck."""
    belief = COUNTS.by_area(sizes.in_smallest)
    belief = np.where(
        near_occluder(tracklets.first.box, scene), np.maximum(belief, COUNTS.half_hidden), belief
    )
    if not scene.objects:
        return belief
    # With a known count a speck is better than nothing.
    speck = COUNTS.speck * np.sqrt(sizes.in_smallest.clip(0, 1))
    by_rank = COUNTS.by_rank(tracklets.among_largest(scene.objects))
    return np.maximum(belief, speck) * by_rank
