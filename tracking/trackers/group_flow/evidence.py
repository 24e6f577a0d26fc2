"""What it costs to say that a tracklet holds one more object, or that one came or left there."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models.entry_exit import border_distance
from tracking.models.occlusion import near_occluder
from tracking.trackers.group_flow.sizes import Sizes
from tracking.trackers.group_flow.tracklets import Tips, Tracklets, frames_per_second

WORTH_PER_S = 10.0
"""The log odds, per second in view, that a blob of an object's size is one. All costs are on this scale."""
_HALF_HIDDEN = 0.2
"""The least that a blob beside an occluder is worth: it may be all that shows of an object."""
_ROOMY = 1.3
"""How much larger than typical a single object may well be."""
_WIDE_BOX = 1.35
"""A box from a file may hide a second object, but its width is never a reason to add one."""
_AT_BORDER = 2.5
_AT_LIMIT = 0.5


@dataclass(frozen=True, eq=False)
class Evidence:
    """Costs per tracklet."""

    first: Floats
    """Of its first object; below 0 where it is likelier an object than a false alarm."""
    worth: Floats
    """The weight of its area's evidence on further objects. A blob that stands still says nothing new."""
    fewest: Floats
    most: Floats
    """Its area in objects of the scene's largest kind, and of its smallest."""
    entry: Floats
    exit: Floats

    def unexplained(self, first: Ints, last: Ints) -> Bools:
        """Whether a path between these tracklets begins or ends in plain view."""
        return np.maximum(self.entry[first], self.exit[last]) > 2 * _AT_BORDER

    def further(self, present: int, tracklets: slice) -> Floats:
        """The cost of one more object beside those present. It never falls as they grow in number.

        Objects overlap, so area that is missing is a mild fault, and area left over a strong one.
        """
        spare = np.interp(self.fewest[tracklets] - _ROOMY * present, [0, 0.45], [0, -0.6])
        crowded = np.interp(self.most[tracklets] - present, [-2, 0, 0.3], [0.8, 0.25, 0.02])
        return np.maximum(self.worth[tracklets] * (spare + crowded), self.first[tracklets])


def weigh(
    detections: Detections, tracklets: Tracklets, sizes: Sizes, scene: Scene, entry_s: float
) -> Evidence:
    """The evidence of area, confidence, movement and the border."""
    worth = WORTH_PER_S * tracklets.length / frames_per_second(scene)
    way = np.linalg.norm(centres(tracklets.tail.box) - centres(tracklets.head.box), axis=1)
    sizes_per_s = way / tracklets.head.size / np.maximum(tracklets.length - 1, 1) * frames_per_second(scene)
    if detections.are_blobs:
        fewest, most, fit = sizes.fewest, sizes.most, _fit_of_blobs(tracklets, sizes, scene)
    else:
        fewest, most = np.zeros(len(tracklets)), np.minimum(sizes.of_tracklet, _WIDE_BOX)
        fit = tracklets.mean(np.interp(detections.confidence, [0.2, 0.8], [-0.1, 1.5]))
    # A fast car is in view only briefly, but nothing else holds together over so long a way.
    haste = np.where((fit > 0) & (tracklets.length >= 5), np.clip(sizes_per_s / 2, 1, 3), 1)
    inside = WORTH_PER_S * entry_s
    return Evidence(
        -worth * fit * (1 if scene.objects else haste),
        worth * np.clip(2 * sizes_per_s, 0.15, 1),
        fewest,
        most,
        _crossing(tracklets.head, scene, inside, tracklets.head.frame - scene.first_frame),
        _crossing(tracklets.tail, scene, inside, scene.last_frame - tracklets.tail.frame),
    )


def _fit_of_blobs(tracklets: Tracklets, sizes: Sizes, scene: Scene) -> Floats:
    """1 for a blob that is large enough for an object, and below 0 for a speck."""
    fit = np.interp(sizes.least, [0.1, 0.25, 0.7], [-0.3, 0, 1])
    fit = np.where(near_occluder(tracklets.head.box, scene), np.maximum(fit, _HALF_HIDDEN), fit)
    if not scene.objects:
        return fit
    # With a known count a speck is better than nothing, and a hand is no animal.
    speck = 0.3 * np.sqrt(sizes.least.clip(0, 1))
    return np.maximum(fit, speck) * np.interp(sizes.fewest / scene.objects, [2.5, 5], [1, 0.02])


def _crossing(tips: Tips, scene: Scene, inside: float, frames_to_limit: Ints) -> Floats:
    """Cheap within a step of the border or a moment of the footage's limits, and dear elsewhere."""
    step = 2 * np.linalg.norm(tips.velocity, axis=1)
    size = np.maximum(tips.size, scene.object_size_px or 0)
    in_space = (border_distance(scene, tips.box) - step) / size
    in_time = frames_to_limit / frames_per_second(scene)
    by_space = np.interp(in_space, [0, 1], [min(_AT_BORDER, inside), inside])
    return np.minimum(by_space, np.interp(in_time, [0, 1], [min(_AT_LIMIT, inside), inside]))
