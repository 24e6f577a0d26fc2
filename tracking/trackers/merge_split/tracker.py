"""Globally Optimal Solution to Multi-Object Tracking with Merged Measurements (Henriques et al. 2011)."""

import numpy as np

from tracking.core.detections import Detections
from tracking.core.progress import Progress, silent
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.trackers.assembly.known_count import counted_tracks
from tracking.trackers.merge_split.counting import count_by_size, count_fewest
from tracking.trackers.merge_split.events import propose
from tracking.trackers.merge_split.identities import identify, with_fragments
from tracking.trackers.merge_split.matching import match_exactly, match_polynomially
from tracking.trackers.merge_split.problem import build_problem
from tracking.trackers.merge_split.settings import MergeSplitSettings
from tracking.trackers.preparation import prepared

_BLOB_GAP_S, _BOX_GAP_S, _ONE_TO_ONE_GAP_S = 1.5, 4.0, 8.0
"""What is hidden is in a merged blob, but in no box."""
_MATCHERS = {"exact": match_exactly, "polynomial": match_polynomially}
_COUNTERS = {"size": count_by_size, "fewest": count_fewest}
_TANGLED = (
    "Parts of the scene are too crowded or noisy to be solved exactly, so they were solved piece by piece."
)


def track(
    detections: Detections,
    scene: Scene,
    options: MergeSplitSettings,
    progress: Progress = silent,
    *,
    merges: bool = True,
) -> Result:
    """Match tracklets with merges and splits, count the objects in each, and follow them across groups."""
    detections = prepared(detections, scene)
    if not len(detections):
        return Result(Tracks.of())
    problem = build_problem(detections, scene, options)
    usual_gap_s = np.where(detections.may_be_group[problem.tracklets.last_row], _BLOB_GAP_S, _BOX_GAP_S)
    proposed = propose(problem, options.max_gap_s or usual_gap_s, merges)
    progress("track", 0.3)
    matching = _MATCHERS[options.matching](proposed)
    flow = _COUNTERS[options.counting](matching, problem)
    progress("track", 0.6)
    paths, weighed_whole = identify(flow, problem)
    progress("track", 0.8)
    tracks = counted_tracks(with_fragments(paths, flow, problem), detections, scene, options.shared_box)

    counts = {
        "false alarm or fragment": flow.count == 0,
        "one object": flow.count == 1,
        "group": flow.count > 1,
    }
    used = problem.noise.as_settings() | {
        "same_look": problem.appearance.same,
        "other_look": problem.appearance.other,
    }
    diagnostics = {
        "tracklets": {name: int(which.sum()) for name, which in counts.items()},
        "likelihoods": {name: round(value, 3) for name, value in used.items()},
    }
    return Result(tracks, (), diagnostics, () if matching.exact and weighed_whole else (_TANGLED,))


def track_one_to_one(
    detections: Detections, scene: Scene, options: MergeSplitSettings, progress: Progress = silent
) -> Result:
    """The paper's baseline: no merges or splits, and links across long gaps in their place."""
    long_gaps = options.model_copy(update={"max_gap_s": options.max_gap_s or _ONE_TO_ONE_GAP_S})
    return track(detections, scene, long_gaps, progress, merges=False)
