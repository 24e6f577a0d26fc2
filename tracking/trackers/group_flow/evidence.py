"""What it costs to say that a tracklet holds one more object, or that one came or left there."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.cues.entry import border_distance
from tracking.cues.occlusion import near_occluder
from tracking.trackers.group_flow.sizes import Sizes
from tracking.trackers.group_flow.tracklets import Tips, Tracklets, frames_per_second

WORTH_PER_S = 10.0
"""The log odds, per second in view, that a blob of an object's size is one. All costs are on this scale."""
_HALF_HIDDEN = 0.2
"""The least that a blob beside an occluder is worth: it may be all that shows of an object."""
_ROOMY = 1.3
"""How much larger than typical a single object may well be."""
_AT_BORDER = 2.5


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
    """The evidence of area, confidence and the border."""
    worth = WORTH_PER_S * tracklets.length / frames_per_second(scene)
    area = sizes.of_tracklet
    if detections.are_blobs:
        fewest, most = sizes.fewest, sizes.most
        fit = np.interp(sizes.least, [0.1, 0.25, 0.7], [-0.3, 0, 1])
        fit = np.where(near_occluder(tracklets.head.box, scene), np.maximum(fit, _HALF_HIDDEN), fit)
        if scene.objects:
            # With a known count there is nothing to gain by a false alarm, and a hand is no animal.
            fit = np.maximum(fit, 0.3 * np.sqrt(most.clip(0, 1))) * np.interp(
                fewest / scene.objects, [2.5, 5], [1, 0.02]
            )
    else:
        fewest, most = np.zeros(len(tracklets)), np.minimum(area, 1.35)
        fit = tracklets.mean(np.interp(detections.confidence, [0.2, 0.8], [-0.1, 1.5]))
    way = np.linalg.norm(centres(tracklets.tail.box) - centres(tracklets.head.box), axis=1)
    pace = way / tracklets.head.size / np.maximum(tracklets.length - 1, 1) * frames_per_second(scene)
    inside = WORTH_PER_S * entry_s
    return Evidence(
        -worth * fit,
        worth * np.clip(2 * pace, 0.15, 1),
        fewest,
        most,
        _crossing(tracklets.head, scene, inside, tracklets.head.frame - scene.first_frame),
        _crossing(tracklets.tail, scene, inside, scene.last_frame - tracklets.tail.frame),
    )


def _crossing(tips: Tips, scene: Scene, inside: float, frames_to_limit: Floats) -> Floats:
    """Cheap within a step of the border or a moment of the footage's limits, and dear elsewhere."""
    step = 2 * np.linalg.norm(tips.velocity, axis=1)
    size = np.maximum(tips.size, scene.object_size_px or 0)
    in_space = (border_distance(scene, tips.box) - step) / size
    in_time = frames_to_limit / frames_per_second(scene)
    cheap = min(_AT_BORDER, inside)
    return cheap + (inside - cheap) * np.minimum(in_space, in_time).clip(0, 1)
