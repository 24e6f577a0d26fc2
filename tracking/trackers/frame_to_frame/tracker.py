"""Multi-Targets Tracking Based on Bipartite Graph Matching (Zhong et al. 2014)."""

import numpy as np

from tracking.core.detections import Detections
from tracking.core.progress import Progress, silent
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.models.motion_noise import estimate_noise
from tracking.trackers.assembly.known_count import counted_tracks
from tracking.trackers.frame_to_frame.association import match, merge, overlaps, split, unclaimed
from tracking.trackers.frame_to_frame.logbook import Logbook
from tracking.trackers.frame_to_frame.measurements import by_frame
from tracking.trackers.frame_to_frame.population import Population
from tracking.trackers.frame_to_frame.settings import FrameToFrameSettings
from tracking.trackers.preparation import prepared


def track(
    detections: Detections, scene: Scene, options: FrameToFrameSettings, progress: Progress = silent
) -> Result:
    """Match each frame to the last, then let the unmatched merge, split, begin and end."""
    detections = prepared(detections, scene)
    if not len(detections):
        return Result(Tracks.of())
    noise = estimate_noise(detections, scene)
    least_frames = max(2, min(options.confirm_s * scene.fps, (scene.last_frame - scene.first_frame) / 2))
    logbook, objects = Logbook(len(detections)), None
    for seen in by_frame(detections, scene):
        progress("track", float(seen.row.max(initial=0)) / len(detections))
        objects = objects or Population.born(seen, np.zeros(len(seen.row), bool), noise)
        objects = objects.not_lost(seen.time_s, options.max_gap_s, scene.fps)
        _, first, target = np.unique(objects.row, return_index=True, return_inverse=True)
        targets = objects.select(first)
        overlap = overlaps(targets, seen)
        place = merge(targets, match(targets, seen, noise), overlap, seen, scene.fps)
        place = split(objects, place[target], overlap, seen, noise)
        newcomers = Population.born(seen, unclaimed(place, seen), noise)
        objects = objects.moved(place, seen, noise).confirming(least_frames).joined(newcomers)
        logbook.note(objects, seen)
        if scene.objects is None and len(phantoms := objects.phantoms()):
            logbook.disown(objects.select(phantoms), scene.fps)
            objects = objects.without(phantoms)
    return Result(counted_tracks(logbook.paths(), detections, scene))
