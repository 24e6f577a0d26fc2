"""Detection on a stream. Its first seconds are surveyed as a video is, with the trial and any model."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise

import numpy as np

from tracking.core.boxes import iou
from tracking.core.chunks import Chunk
from tracking.core.detection_rows import DetectionRows
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.descriptors.covariance import signatures
from tracking.detection.background.detector import detect_frame
from tracking.detection.neural.model import Model
from tracking.detection.neural.plan import Plan
from tracking.models.entry_exit import border_distance
from tracking.pipeline.sources import Surveys, fused, model_for, survey_model, unless_camera_moves
from tracking.pipeline.stages import observe, survey_footage
from tracking.settings import Settings
from tracking.streaming.movers import Movers
from tracking.streaming.renewal import Background
from tracking.trackers.sliding_window.window import Arrival
from tracking.video.footage import Footage
from tracking.video.live import Shot
from tracking.video.stills import Stills

_WARM_UP_S = 10.0
_MOST_WARM_UP_PIXELS = 200_000_000
_BATCH_S = 1.0
"""A model is asked about some frames of so long a stretch, and its boxes are carried to the others."""
_LEAST_PROBABILITY = 0.5
"""Of a model's box. The window would make a track of any weaker one that lasts."""
_GHOST = 2.0
"""A blob whose outline is so many times stronger in the background marks a place that was left."""


def detected(
    shots: Iterable[Shot], name: str, settings: Settings, warn: Callable[[str], None]
) -> Iterator[tuple[Arrival, float]]:
    """What is found in each shot, and the frame rate. The first wait for the warm-up to end."""
    model, shots = model_for(settings, has_boxes=False), iter(shots)
    if not (waiting := _warm_up(shots)):
        return
    surveys = _surveyed(_footage(name, waiting), settings, model)
    background = None
    if scene := surveys.for_blobs:
        background = Background(scene, waiting[-1].frame.time_s, name, settings, warn)
        for warning in scene.warnings:
            warn(warning)
    length, movers = 1, Movers()
    if scene := surveys.for_boxes:
        stride = Plan.of(scene).stride
        length = 1 + stride * max(1, round(_BATCH_S * scene.fps / stride))
    shots = chain((waiting.popleft() for _ in range(len(waiting))), shots)
    while batch := list(islice(shots, length)):
        if background and not surveys.for_boxes:
            blobs = _blobs(batch[0], background, settings)
            looks = blobs.descriptors["covariance"] if len(blobs) else None
            yield _arrival(batch[0], blobs, looks, background.scene), batch[0].fps
        else:
            found, scene = _with_model(batch, _footage(name, batch), background, surveys, model, settings)
            found = found if scene.camera_moves else _without_parked(found, batch, movers)
            for number, shot in enumerate(batch, 1):
                own = found.select(found.frame == number)
                has_looks = own.has_descriptor("covariance")
                looks = own.descriptor("covariance", np.arange(len(own))) if has_looks else None
                yield _arrival(shot, own, looks, scene), shot.fps


def _warm_up(shots: Iterator[Shot]) -> deque[Shot]:
    waiting: deque[Shot] = deque()
    for shot in shots:
        waiting.append(shot)
        if shot.frame.time_s >= _WARM_UP_S or len(waiting) * shot.frame.y.size >= _MOST_WARM_UP_PIXELS:
            break
    return waiting


def _footage(name: str, shots: Sequence[Shot]) -> Footage:
    return Footage([Stills(name, [shot.frame for shot in shots], shots[0].display, shots[0].fps)])


def _surveyed(footage: Footage, settings: Settings, model: Model | None) -> Surveys:
    background = unless_camera_moves(lambda: survey_footage(footage, settings), bool(model))
    return Surveys(background, survey_model(footage, settings, model, background) if model else None)


def _blobs(shot: Shot, background: Background, settings: Settings) -> Chunk:
    blobs = detect_frame(shot.frame, background.scene, settings.detector, ("covariance", "outline"))
    if len(blobs):
        in_frame, in_background = blobs.descriptors["outline"].T[:2]
        blobs = replace(blobs, masks=None).select(np.flatnonzero(in_background <= _GHOST * in_frame))
    background.learn(shot, blobs.box)
    return blobs


def _with_model(
    batch: list[Shot],
    footage: Footage,
    background: Background | None,
    surveys: Surveys,
    model: Model | None,
    settings: Settings,
) -> tuple[Detections, Scene]:
    """The model's boxes, fused with the blobs if those are of use. Frames count from 1 within the batch."""
    assert surveys.model is not None
    boxes = observe(footage, surveys.model, settings, (1, len(batch)), ("covariance",), model=model)
    blobs = None
    if background:
        chunks = (_blobs(shot, background, settings) for shot in batch)
        numbered = [replace(each, frame=0 * each.frame + n, masks=None) for n, each in enumerate(chunks, 1)]
        blobs = Detections.from_chunks([Chunk.joined(numbered)])
    found, scene = fused(surveys, blobs, Detections.from_chunks([boxes]), settings)
    found = found.select(found.may_be_group | (found.confidence >= _LEAST_PROBABILITY))
    if settings.classes:
        wanted = found.class_scores[:, np.isin(found.classes, settings.classes)].sum(axis=1)
        found = found.select(2 * wanted > found.class_scores.sum(axis=1))
    return found, scene


def _without_parked(found: Detections, batch: list[Shot], movers: Movers) -> Detections:
    """A model also knows parked cars and posters. A box counts from the batch in which its object moves."""
    rows = [np.flatnonzero(found.frame == number) for number in range(1, len(batch) + 1)]
    has_moved = np.zeros(len(found), bool)
    for own, shot in zip(rows, batch, strict=True):
        has_moved[own] = movers.among(found.box[own], shot.frame.time_s)
    for own, later in reversed(list(pairwise(rows))):
        if len(own) and len(later):
            overlap = iou(found.box[own][:, None], found.box[later])
            has_moved[own] |= has_moved[later][overlap.argmax(axis=1)] & (overlap.max(axis=1) > 0)
    return found.select(has_moved)


def _arrival(shot: Shot, found: DetectionRows, covariances: np.ndarray | None, scene: Scene) -> Arrival:
    return Arrival(
        shot.frame.number,
        shot.frame.time_s,
        found.box,
        found.confidence,
        border_distance(scene, found.box) if len(found) else np.zeros(0),
        None if covariances is None else signatures(covariances),
    )
