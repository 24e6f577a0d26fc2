"""Tracking footage whose pictures are repeated. Each is one observation, at the time of its first frame."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tracking.core.detections import Detections
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.timeline import Timeline
from tracking.trackers.skipped_frames import on_all_frames

REPEATS = "repeats"
"""In `Scene.model`: the frames that show the picture of the frame before."""


def by_picture(link: Callable[[Detections, Scene], Result], detections: Detections, scene: Scene) -> Result:
    """What `link` makes of the distinct pictures, numbered from 1, in the footage's own frames again."""
    if not len(repeats := scene.model.get(REPEATS, ())):
        return link(detections, scene)
    firsts = np.setdiff1d(np.arange(1, scene.last_frame + 1), repeats)
    first, last = np.searchsorted(firsts, [scene.first_frame, scene.last_frame], side="right").tolist()
    fps = scene.fps * (last - first + 1) / (scene.last_frame - scene.first_frame + 1)
    timeline = Timeline(scene.timeline.time_s(firsts), fps)
    thinned = replace(scene, timeline=timeline, first_frame=first, last_frame=last)

    # A detector that skips frames may have seen a picture only in one of its repeats.
    picture = np.searchsorted(firsts, detections.frame, side="right").astype(detections.frame.dtype)
    is_earliest = detections.frame == detections.frame[np.searchsorted(picture, picture)]
    result = link(replace(detections, frame=picture).select(is_earliest), thinned)
    note = f"The video repeats its pictures, and has about {fps:.3g} new ones a second. Each counts once."
    return replace(on_all_frames(result, firsts, scene.last_frame), warnings=(*result.warnings, note))
