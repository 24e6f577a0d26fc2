"""A video's rule for matching, in a form that can travel to a worker."""

from tracker_site.footage.models import Video
from tracker_site.measures.layouts import layout_of
from tracker_site.reports.models import Scoring
from tracking.core.calibration import Calibration
from tracking.core.errors import InputError
from tracking.core.options import Options
from tracking.core.tracks import Tracks
from tracking.evaluation.matching import Matching, OnGround, Within, fitting


class Rule(Options):
    """Everything besides the tracks and the labels that a score depends on."""

    within_px: float | None = None
    ground: Calibration | None = None
    every: int | None = None

    def matching(self, labels: Tracks, result: Tracks, are_points: bool = False) -> Matching:
        """The engine's form of it. Points have no overlap, and are matched by distance."""
        if self.ground is not None:
            return OnGround(self.ground)
        return fitting(labels, result, are_points) if self.within_px is None else Within(self.within_px)


def scoring_of(video: Video) -> Scoring:
    """What was chosen for the video, or else the default."""
    return Scoring.objects.filter(video=video).first() or Scoring(video=video)


def rule_of(scoring: Scoring) -> Rule:
    """The rule that a choice amounts to, with the video's calibration as it is now."""
    if scoring.matching == Scoring.Matching.GROUND:
        calibration = layout_of(scoring.video).calibration
        if calibration is None:
            raise InputError(
                f"To match on the ground, {scoring.video.name} needs a calibration. Add one under Measures."
            )
        return Rule(ground=calibration, every=scoring.every)
    is_within = scoring.matching == Scoring.Matching.WITHIN
    return Rule(within_px=scoring.within_px if is_within else None, every=scoring.every)
