"""Globally Optimal Solution to Multi-Object Tracking with Merged Measurements (Henriques et al. 2011)."""

import numpy as np

from tracking.core.detections import Detections
from tracking.core.result import Result, TrackGraph
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.trackers.ghosts import without_ghosts
from tracking.trackers.headcount import counted_tracks
from tracking.trackers.merge_split.counting import count_by_size, count_fewest
from tracking.trackers.merge_split.events import propose
from tracking.trackers.merge_split.evidence import gather_evidence
from tracking.trackers.merge_split.identities import identify, with_fragments
from tracking.trackers.merge_split.matching import match_exactly, match_polynomially
from tracking.trackers.merge_split.settings import MergeSplitSettings

_BLOB_GAP_S, _BOX_GAP_S, _ONE_TO_ONE_GAP_S = 1.5, 4.0, 8.0
"""What is hidden is in a merged blob, but in no box."""
_MATCHERS = {"exact": match_exactly, "polynomial": match_polynomially}
_COUNTERS = {"size": count_by_size, "fewest": count_fewest}
_TANGLED = (
    "Parts of the scene are too crowded or noisy to be solved exactly, so they were solved piece by piece."
)


def track(
    detections: Detections, scene: Scene, options: MergeSplitSettings, *, merges: bool = True
) -> Result:
    """Match tracklets with merges and splits, count the objects in each, and follow them across groups."""
    detections = without_ghosts(detections, scene)
    if not len(detections):
        return Result(Tracks.of())
    evidence = gather_evidence(detections, scene, options)
    hypotheses = propose(
        evidence, options.max_gap_s or (_BLOB_GAP_S if detections.are_blobs else _BOX_GAP_S), merges
    )
    matching = _MATCHERS[options.matching](hypotheses)
    flow = _COUNTERS[options.counting](matching, evidence)
    paths, weighed_whole = identify(flow, evidence)
    tracks = counted_tracks(with_fragments(paths, flow, evidence), detections, scene, options.shared_box)

    tracklets = evidence.tracklets
    graph = TrackGraph(tracklets.first_frame, tracklets.last_frame, flow.count, np.c_[flow.arcs, flow.units])
    counts = {
        "false alarm or fragment": flow.count == 0,
        "one object": flow.count == 1,
        "group": flow.count > 1,
    }
    used = evidence.noise._asdict() | {"same_look": evidence.looks.same, "other_look": evidence.looks.other}
    diagnostics = {
        "tracklets": {name: int(which.sum()) for name, which in counts.items()},
        "likelihoods": {name: round(value, 3) for name, value in used.items()},
    }
    return Result(tracks, (), graph, diagnostics, () if matching.exact and weighed_whole else (_TANGLED,))


def track_one_to_one(detections: Detections, scene: Scene, options: MergeSplitSettings) -> Result:
    """The paper's baseline: no merges or splits, and links across long gaps in their place."""
    long_gaps = options.model_copy(update={"max_gap_s": options.max_gap_s or _ONE_TO_ONE_GAP_S})
    return track(detections, scene, long_gaps, merges=False)
