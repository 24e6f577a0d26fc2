"""What is known of each tracklet, and the probability models of section 5 as costs in nats."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models import size
from tracking.models.motion import MotionNoise
from tracking.models.motion_noise import estimate_noise
from tracking.trackers.kalman_tracklets import Tracklets, find_tracklets
from tracking.trackers.merge_split.looks import Looks, estimate_looks
from tracking.trackers.merge_split.settings import MergeSplitSettings
from tracking.trackers.passage import passage_costs

_WHOLE = 0.5
"""A blob with less `bulk` is that much likelier to be a false alarm."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """The tracklets, with the models by which the later stages judge them."""

    detections: Detections
    scene: Scene
    tracklets: Tracklets
    noise: MotionNoise
    looks: Looks
    bulk: Floats
    """Each tracklet's area, in objects."""
    entry: Floats
    exit: Floats
    false_alarm: Floats
    """Minus the logarithm of P- over P+."""


def gather_evidence(detections: Detections, scene: Scene, options: MergeSplitSettings) -> Evidence:
    """The paper learns its parameters from labels. Those that the settings lack are measured on the video."""
    given = options.model_dump(exclude_none=True)
    noise = estimate_noise(detections, scene)._replace(
        **{name: given[name] for name in given.keys() & MotionNoise._fields}
    )
    tracklets = find_tracklets(detections, scene, noise)
    measured = estimate_looks(tracklets, detections)
    looks = Looks(options.same_look or measured.same, options.other_look or measured.other)
    bulk = tracklets.mean(size.bulk(detections, scene))
    belief = tracklets.mean(detections.confidence) * np.minimum(
        size.credited(bulk, tracklets.travel) / _WHOLE, 1
    )
    log_odds = np.log((1 - options.false_alarm_rate) / options.false_alarm_rate)
    false_alarm = tracklets.glimpses(scene.fps) * belief * log_odds
    entry, exit = passage_costs(tracklets, detections, scene, options.entry_spread)
    return Evidence(detections, scene, tracklets, noise, looks, bulk, entry, exit, false_alarm)
