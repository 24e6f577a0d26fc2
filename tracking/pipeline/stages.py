"""Survey, observe, link. Each is a function of its arguments alone, so it can run anywhere, and twice."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from tracking.bodies.stage import with_bodies
from tracking.core.chunks import Chunk
from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.core.progress import Progress, part_of, silent
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.detection.catalogue import Inputs, detector_for
from tracking.detection.fusion.naming import with_classes
from tracking.detection.neural.model import Model
from tracking.detection.neural.plan import record_in
from tracking.pipeline.padding import REPEATS, by_picture
from tracking.pipeline.steadying import CameraPath
from tracking.settings import Settings
from tracking.trackers.arenas import by_arena, combined
from tracking.trackers.catalogue import TRACKERS
from tracking.trackers.doubts import doubts_of
from tracking.trackers.skipped_frames import at_detected_rate
from tracking.video.bars import bars
from tracking.video.footage import Footage
from tracking.video.repeats import repeated_frames

CHUNK_FRAMES = 1000
_CHUNK_ROWS = 150_000
"""A chunk is in memory whole, so where the trial saw clutter it has fewer frames, to hold about so many."""
_TRACKER_SHARE = 0.8
"""Of the progress of linking. The rest is for the bodies."""
PIXEL_SIZE = "metres_per_px"
"""In `Scene.model`: what the footage states, or 0."""


def survey_footage(
    footage: Footage,
    settings: Settings,
    progress: Progress = silent,
    given: Detections | None = None,
    empty: Frame | None = None,
) -> Scene:
    """Learn the scene from samples of the footage, boxes from a file and a picture of the empty scene."""
    view = settings.model_copy(update={"ignore": (*settings.ignore, *bars(footage))})
    inputs = Inputs(footage, view, settings.detector, given, empty=empty)
    scene = detector_for(inputs).survey(inputs, progress)
    span = scene.first_frame, scene.last_frame
    repeats = repeated_frames(footage, *span, lambda _: progress("survey", 1.0))
    facts = {REPEATS: repeats, PIXEL_SIZE: np.array(footage.metres_per_px or 0.0)}
    return replace(
        scene, model={**scene.model, **facts}, warnings=_distinct(*footage.warnings, *scene.warnings)
    )


def chunk_spans(scene: Scene) -> list[tuple[int, int]]:
    """The first and last frame of each chunk of time."""
    blobs = scene.trial[0].objects if scene.trial else 0
    length = min(CHUNK_FRAMES, round(_CHUNK_ROWS / max(blobs, 1)))
    firsts = range(scene.first_frame, scene.last_frame + 1, length)
    return [(first, min(first + length - 1, scene.last_frame)) for first in firsts]


def observe(
    footage: Footage,
    scene: Scene,
    settings: Settings,
    span: tuple[int, int],
    descriptors: Sequence[str],
    progress: Progress = silent,
    given: Detections | None = None,
    model: Model | None = None,
) -> Chunk:
    """Detect and describe one chunk of time: the given boxes, or else the model's, or else the blobs."""
    inputs = Inputs(footage, settings, settings.detector, given, model)
    chunk = detector_for(inputs).detect(inputs, scene, span, descriptors, progress)
    return replace(chunk, warnings=_distinct(*footage.warnings, *chunk.warnings))


def link(detections: Detections, scene: Scene, settings: Settings, progress: Progress = silent) -> Result:
    """Run the chosen tracker on each arena. The result holds the warnings of all stages."""
    return by_picture(partial(_link, settings=settings, progress=progress), detections, scene)


def _link(detections: Detections, scene: Scene, settings: Settings, progress: Progress) -> Result:
    model = record_in(scene)
    if settings.classes and not (model or detections.classes):
        raise InputError("These detections have no classes, so none can be chosen.")
    camera = CameraPath(detections)
    tracker = TRACKERS[settings.tracker].load()
    results, share = [], 1 / max(len(settings.arenas), int(np.prod(scene.grid)))

    def track(report: Progress, found: Detections, seen: Scene) -> Result:
        return tracker(found, seen, settings.tracker_options, report)

    for index, (own, own_scene) in enumerate(by_arena(camera.taken_from(detections), scene, settings)):
        report = part_of(part_of(progress, 0, _TRACKER_SHARE), index * share, (index + 1) * share)
        report("track", 0.0)
        result = at_detected_rate(partial(track, report), own, own_scene)
        results.append(result if result.doubts else replace(result, doubts=doubts_of(result.tracks, scene)))
    result = combined(results) if settings.arenas or scene.grid else results[0]
    is_closed = bool(settings.objects or settings.arenas)
    result = replace(result, tracks=camera.added_to(result.tracks, is_fixed=not scene.camera_moves))
    if detections.classes or settings.classes:
        drop_still = bool(model) and not (is_closed or scene.camera_moves)
        result = with_classes(result, detections, settings.classes, drop_still)
    if model:
        result = replace(result, diagnostics={**result.diagnostics, "model": model})
    report = part_of(progress, _TRACKER_SHARE, 1)
    tracks = with_bodies(result.tracks, detections, scene, is_closed=is_closed, progress=report)
    result = replace(result, tracks=tracks)
    warnings = [*scene.warnings, *detections.warnings, *result.warnings]
    if not len(result.tracks):
        warnings.append("No moving object was found.")
    progress("track", 1.0)
    doubts = sorted(result.doubts, key=lambda doubt: (-doubt.doubt, doubt.first_frame))
    return replace(result, doubts=tuple(doubts), warnings=_distinct(*warnings))


def _distinct(*warnings: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(warnings))
