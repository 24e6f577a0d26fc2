"""Detection: a pure function of each frame and the scene, so chunks of time can run in any order."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from tracking.core.chunks import Chunk
from tracking.core.detection_rows import blob_columns
from tracking.core.frames import Frame
from tracking.core.limits import limits
from tracking.core.picture_size import Size, glance_size
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.detection.background.model import Model
from tracking.detection.background.segment.evidence import EVEN
from tracking.detection.background.segment.segmenter import Segmenter
from tracking.detection.background.survey.scene import survey_scene
from tracking.detection.catalogue import Inputs
from tracking.detection.collector import Collector
from tracking.detection.settings import DetectorSettings
from tracking.imaging.planes import fitted
from tracking.video.batches import in_batches
from tracking.video.planes import even

_MOST_COVERED = 0.6


def survey(inputs: Inputs, progress: Progress) -> Scene:
    """The scene with its background model."""
    return survey_scene(inputs.footage, inputs.view, inputs.options, progress, empty=inputs.empty)


def detect(
    inputs: Inputs, scene: Scene, span: tuple[int, int], descriptors: Sequence[str], progress: Progress
) -> Chunk:
    """The blobs of a span of frames, with the named descriptors."""
    segmenter, numbers = segmenter_for(scene, inputs.options), np.arange(span[0], span[1] + 1)
    work = partial(_detect, scene=scene, segmenter=segmenter, descriptors=descriptors)
    parts = in_batches(work, inputs.footage, numbers, partial(progress, "detect"), reading_size(scene))
    return Chunk.joined(parts or [work([])])


def reading_size(scene: Scene) -> Size:
    """The size at which a surveyed scene's frames are read: the working size, or the audit's if larger."""
    assert scene.arenas is not None
    return max((scene.arenas.shape[1], scene.arenas.shape[0]), glance_size(even(scene.width, scene.height)))


def detect_frame(
    frame: Frame, scene: Scene, options: DetectorSettings, descriptors: Iterable[str] = ()
) -> Chunk:
    """The blobs of one frame, which may have the display size or the working size."""
    return _detect([frame], scene, segmenter_for(scene, options), descriptors)


@lru_cache(1)
def segmenter_for(scene: Scene, options: DetectorSettings) -> Segmenter:
    """The detector of a surveyed scene. A threshold or least area in the options replaces the scene's own."""
    model = Model.of(scene)
    given = options.scaled(model.size[0] / scene.width)
    if given.threshold is not None:
        model = replace(model, contrast=model.contrast._replace(threshold=given.threshold))
    if given.min_area_px is not None:
        model = replace(model, least_area=given.min_area_px)
    return Segmenter(model)


def _detect(frames: Iterable[Frame], scene: Scene, segmenter: Segmenter, descriptors: Iterable[str]) -> Chunk:
    collector, most, warnings = Collector(descriptors), limits().detections_per_frame, set()
    shifts = [np.empty((0, 2), int)]
    for frame in frames:
        seen = segmenter.steadied(fitted(frame, segmenter.model.size))
        blobs = segmenter.blobs(seen.picture, seen.variant)
        if blobs.area.sum() > _MOST_COVERED * seen.picture.y.size:
            warnings.add("Some frames show almost nothing of the scene. Nothing was detected in them.")
            continue
        if len(blobs.rect) > most:
            blobs = blobs.select(np.sort(np.argsort(-blobs.evidence, kind="stable")[:most]))
            warnings.add(
                f"Some frames hold more than {most:,} blobs (UNBRAID_MAX_DETECTIONS_PER_FRAME), and only the "
                "clearest were kept. If they are noise, raise the threshold or the least area."
            )
        shifts.append(np.tile(seen.shift, (len(blobs.rect), 1)))
        collector.add(frame.number, blobs, seen)
    numbers, blobs, masks, values = collector.finish()
    scale = np.divide((scene.width, scene.height), segmenter.model.size)
    clarity = np.clip((blobs.evidence / blobs.area - EVEN) / max(segmenter.model.clarity, EVEN / 2), 0.05, 1)
    relative_size = np.minimum(1, np.sqrt(2 * blobs.area) / segmenter.model.object_size)
    return Chunk(
        frame=numbers,
        box=(blobs.rect * np.tile(scale, 2)).astype(np.float32),
        confidence=np.sqrt(clarity * relative_size).astype(np.float32),
        area=(blobs.area * scale.prod()).astype(np.float32),
        arena=(blobs.arena * scene.model["has_arenas"]).astype(np.int16),
        **blob_columns(len(numbers)) | {"camera": (np.concatenate(shifts) * scale).astype(np.float32)},
        masks=masks,
        descriptors=values,
        warnings=tuple(sorted(warnings)),
    )
