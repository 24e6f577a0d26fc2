"""Detection: a pure function of each frame and the scene, so chunks of time can run in any order."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from tracking.core.chunks import Chunk
from tracking.core.frames import Frame
from tracking.core.limits import limits
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.detection.collector import Collector
from tracking.detection.detector import Detector
from tracking.detection.evidence import EVEN
from tracking.detection.model import Model
from tracking.detection.planes import fitted
from tracking.detection.settings import DetectorSettings
from tracking.video.footage import Footage
from tracking.video.stretches import in_stretches

_MOST_COVERED = 0.6


def detect_chunk(
    footage: Footage,
    scene: Scene,
    options: DetectorSettings,
    first: int,
    last: int,
    cues: Iterable[str],
    progress: Progress,
) -> Chunk:
    """The blobs of the frames from first to last, with the named cues."""
    work = partial(_detect, scene=scene, detector=detector_for(scene, options), cues=tuple(cues))
    return Chunk.joined(in_stretches(work, footage, np.arange(first, last + 1), partial(progress, "detect")))


def detect_frame(frame: Frame, scene: Scene, options: DetectorSettings, cues: Iterable[str] = ()) -> Chunk:
    """The blobs of one frame, which may have the display size or the working size."""
    return _detect([frame], scene, detector_for(scene, options), cues)


@lru_cache(1)
def detector_for(scene: Scene, options: DetectorSettings) -> Detector:
    """The detector of a surveyed scene. A threshold or least area in the options replaces the scene's own."""
    model = Model.of(scene)
    given = options.scaled(model.size[0] / scene.width)
    if given.threshold is not None:
        model = replace(model, contrast=model.contrast._replace(threshold=given.threshold))
    if given.min_area_px is not None:
        model = replace(model, least_area=given.min_area_px)
    return Detector(model)


def _detect(frames: Iterable[Frame], scene: Scene, detector: Detector, cues: Iterable[str]) -> Chunk:
    collector, most, warnings = Collector(cues), limits().detections_per_frame, set()
    for frame in frames:
        seen = detector.steadied(fitted(frame, detector.model.size))
        blobs = detector.blobs(seen.picture, seen.look)
        if blobs.area.sum() > _MOST_COVERED * seen.picture.y.size:
            warnings.add("Some frames show almost nothing of the scene. Nothing was detected in them.")
            continue
        if len(blobs.rect) > most:
            blobs = blobs.select(np.sort(np.argsort(-blobs.evidence, kind="stable")[:most]))
            warnings.add(
                f"Some frames hold more than {most:,} blobs (UNBRAID_MAX_DETECTIONS_PER_FRAME), and only the "
                "clearest were kept. If they are noise, raise the threshold or the least area."
            )
        collector.add(frame.number, blobs, seen)
    numbers, blobs, masks, values = collector.finish()
    scale = np.divide((scene.width, scene.height), detector.model.size)
    clarity = np.clip((blobs.evidence / blobs.area - EVEN) / max(detector.model.clarity, EVEN / 2), 0.05, 1)
    bulk = np.minimum(1, np.sqrt(2 * blobs.area) / detector.model.object_size)
    return Chunk(
        numbers,
        (blobs.rect * np.tile(scale, 2)).astype(np.float32),
        np.sqrt(clarity * bulk).astype(np.float32),
        (blobs.area * scale.prod()).astype(np.float32),
        (blobs.arena * scene.model["has_arenas"]).astype(np.int16),
        masks,
        values,
        tuple(sorted(warnings)),
    )
