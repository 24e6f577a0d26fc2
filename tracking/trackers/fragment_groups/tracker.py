"""Multi-class object tracking algorithm that handles fragmentation and grouping (Bose et al. 2007)."""

from typing import Any

import numpy as np

from tracking.core.arrays import Ints, rows_by_label
from tracking.core.detections import Detections
from tracking.core.progress import Progress, silent
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.models.motion_noise import estimate_noise
from tracking.trackers.assembly.known_count import counted_tracks
from tracking.trackers.fragment_groups.blobs import fused, windowed
from tracking.trackers.fragment_groups.coherence import CoherenceTest, Spreads
from tracking.trackers.fragment_groups.crossovers import count_members, match_crossovers, stitch
from tracking.trackers.fragment_groups.inference_graph import build_graph
from tracking.trackers.fragment_groups.labelling import MOST_PARTS, Label, label_sets
from tracking.trackers.fragment_groups.settings import FragmentGroupsSettings
from tracking.trackers.fragment_groups.target_sets import follow_target_sets
from tracking.trackers.preparation import prepared, relative_areas
from tracking.trackers.tracklets.kalman import KalmanTracklets

_TANGLED = (
    "Some groups are too crowded or noisy to be weighed whole, so their members were matched piece by piece."
)


def track(
    detections: Detections, scene: Scene, options: FragmentGroupsSettings, progress: Progress = silent
) -> Result:
    """Follow blobs until they merge or split, label them by how their parts move, and stitch objects."""
    detections = prepared(detections, scene)
    if not len(detections):
        return Result(Tracks.of())
    blob = windowed(detections, scene, options.window)
    blobs = fused(detections, blob)
    noise, relative_area = estimate_noise(blobs, scene), relative_areas(blobs, scene)
    sets = follow_target_sets(blobs, scene, noise, options.max_gap_s)
    progress("track", 0.3)
    graph = build_graph(sets.events, sets.count)
    spreads = Spreads.of(options.coherence, noise, scene.fps)
    test = CoherenceTest(sets.tracks, blobs, sets.tracks.mean(relative_area), scene.timeline, spreads)
    labelling = label_sets(graph, sets.events, test.apart)
    stitched = stitch(sets, labelling, blobs, relative_area, scene, noise)
    progress("track", 0.6)
    flow = count_members(stitched, scene, options.still_s)
    routes, weighed_whole = match_crossovers(flow, stitched, noise)

    progress("track", 0.8)
    rows = rows_by_label(stitched.of_set[sets.tracks.label[blob]])
    paths = [np.sort(np.concatenate([rows[part] for part in route])) for route in routes]
    exact = weighed_whole and all(len(event.parts) <= MOST_PARTS for event in sets.events)
    return Result(
        counted_tracks(paths, detections, scene),
        diagnostics=_label_record(labelling.label[: len(sets.tracks)], sets.tracks),
        warnings=() if exact else (_TANGLED,),
    )


def _label_record(labels: Ints, tracks: KalmanTracklets) -> dict[str, Any]:
    """How many target sets got each label, and when and where each began that is not simply an object."""
    names = [label.name.lower().replace("_", " ") for label in Label]
    listed = np.flatnonzero(labels != Label.OBJECT)
    columns = np.c_[labels, tracks.first_frame, tracks.last_frame, tracks.behind["x"], tracks.behind["y"]]
    return {
        "labels": dict(zip(names, np.bincount(labels, minlength=len(Label)).tolist(), strict=True)),
        "fragments_and_groups": [
            {"label": names[label], "from": first, "to": last, "x": x, "y": y}
            for label, first, last, x, y in columns[listed].round().astype(int).tolist()
        ],
    }
