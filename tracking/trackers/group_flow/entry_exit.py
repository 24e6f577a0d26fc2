"""What it costs for an object to come into view at a tracklet's start, or to leave it at its end (Eq. 4)."""

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.scene import Scene
from tracking.models.entry_exit import border_distance
from tracking.trackers.group_flow.constants import COUNTS, ENTRIES, NATS_PER_S
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.sizes import Sizes
from tracking.trackers.group_flow.tracklets import Endpoints, Tracklets, frames_per_second


def entry_exit_costs(tracklets: Tracklets, scene: Scene, entry_s: float) -> tuple[Floats, Floats]:
    """Cheap within two steps of the border or a moment of the footage's limits, and dear elsewhere."""
    inside = NATS_PER_S * entry_s

    def cost(ends: Endpoints, frames_to_limit: Ints) -> Floats:
        steps = ENTRIES.border_steps * np.linalg.norm(ends.velocity, axis=1)
        size = np.maximum(ends.size, scene.object_size_px or 0)
        in_space = (border_distance(scene, ends.box) - steps) / size
        in_time = frames_to_limit / frames_per_second(scene)
        by_space = np.interp(in_space, [0, 1], [min(ENTRIES.at_border, inside), inside])
        return np.minimum(by_space, np.interp(in_time, [0, 1], [min(ENTRIES.at_limit, inside), inside]))

    first, last = tracklets.first, tracklets.last
    return cost(first, first.frame - scene.first_frame), cost(last, scene.last_frame - last.frame)


def hiding_costs(tracklets: Tracklets, links: Links, sizes: Sizes, scene: Scene) -> tuple[Floats, Floats]:
    """With a known count: the costs of coming out of hiding, and of going into it.

    Both are cheap only where a blob begins or ends, so an animal that joins another stays with it.
    """
    is_object = (COUNTS.by_area(sizes.in_smallest) > 0) | (tracklets.least_objects > 0)
    source, target = links.source[links.is_contact], links.target[links.is_contact]
    was_there = np.bincount(target, is_object[source], len(tracklets)) > 0
    goes_on = np.bincount(source, is_object[target], len(tracklets)) > 0
    coming = ENTRIES.getting_lost * (tracklets.first.frame > scene.first_frame)
    going = ENTRIES.getting_lost * (tracklets.last.frame < scene.last_frame)
    dear = ENTRIES.lost_in_company
    return np.where(was_there | ~is_object, dear, coming), np.where(goes_on, dear, going)
