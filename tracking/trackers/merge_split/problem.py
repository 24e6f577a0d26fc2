"""What is known of each tracklet, and the probability models of section 5 as costs in nats."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models import size
from tracking.models.motion import MotionNoise
from tracking.models.motion_noise import estimate_noise
from tracking.trackers.merge_split.appearance import CovarianceModel, estimate_appearance
from tracking.trackers.merge_split.settings import MergeSplitSettings
from tracking.trackers.preparation import relative_areas
from tracking.trackers.tracklets.entry_exit import entry_exit_costs
from tracking.trackers.tracklets.kalman import KalmanTracklets, find_tracklets

_WHOLE = 0.5
"""A blob with less `relative_area` is that much likelier to be a false alarm."""


@dataclass(frozen=True, eq=False)
class MatchingProblem:
    """The tracklets, with the models by which the later stages judge them."""

    detections: Detections
    scene: Scene
    tracklets: KalmanTracklets
    noise: MotionNoise
    appearance: CovarianceModel
    relative_area: Floats
    """Each tracklet's area, in objects."""
    entry: Floats
    exit: Floats
    false_alarm: Floats
    """Minus the logarithm of P- over P+."""


def build_problem(detections: Detections, scene: Scene, options: MergeSplitSettings) -> MatchingProblem:
    """The paper learns its parameters from labels. Those that the settings lack are measured on the video."""
    noise = estimate_noise(detections, scene).overridden(options)
    tracklets = find_tracklets(detections, scene, noise)
    measured = estimate_appearance(tracklets, detections)
    appearance = CovarianceModel(options.same_look or measured.same, options.other_look or measured.other)
    relative_area = tracklets.mean(relative_areas(detections, scene))
    belief = tracklets.mean(detections.confidence) * np.minimum(
        size.with_small_kinds(relative_area, tracklets.travel) / _WHOLE, 1
    )
    log_odds = np.log((1 - options.false_alarm_rate) / options.false_alarm_rate)
    false_alarm = tracklets.samples(scene.fps) * belief * log_odds
    entry, exit = entry_exit_costs(tracklets, detections, scene, options.entry_spread)
    return MatchingProblem(
        detections, scene, tracklets, noise, appearance, relative_area, entry, exit, false_alarm
    )
