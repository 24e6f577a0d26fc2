"""Masks and cues for boxes that another detector found."""

from collections.abc import Iterable

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.chunks import Chunk
from tracking.core.detections import Detections
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.detection.blobs import Blobs
from tracking.detection.collector import Collector
from tracking.detection.detect import detector_for
from tracking.detection.planes import Planes, Size, fitted
from tracking.detection.settings import DetectorSettings
from tracking.video.footage import Footage

_LEAST_FILL = 0.15
_MOST_FILL = 0.97
_REPORT_EVERY = 16


def describe_chunk(
    footage: Footage,
    scene: Scene,
    options: DetectorSettings,
    given: Detections,
    first: int,
    last: int,
    cues: Iterable[str],
    progress: Progress,
) -> Chunk:
    """The given rows of the frames from first to last, unchanged, with their masks and the named cues."""
    given = given.select(given.rows_between(first, last))
    detector, collector = detector_for(scene, options), Collector(cues)
    size = detector.model.size
    scale = np.divide(size, (scene.width, scene.height))
    done = 0

    def describe_up_to(frame: int, picture: Planes) -> None:
        """Rows of frames that could not be read take the next picture that could."""
        nonlocal done
        end = given.rows_between(first, frame).stop
        if end > done:
            seen = detector.steadied(picture)
            mask, _ = detector.segment(seen.picture, seen.look)
            rects = _rectangles(given.box[done:end] * np.tile(scale, 2) - (*seen.shift, 0, 0), size)
            collector.add(frame, _as_blobs(rects, mask), seen)
            done = end

    picture = detector.model.backgrounds.at(0)
    for frame in footage.frames(first, last):
        if (frame.number - first) % _REPORT_EVERY == 0:
            progress("describe", (frame.number - first) / (last - first + 1))
        picture = fitted(frame, size)
        describe_up_to(frame.number, picture)
    describe_up_to(last, picture)
    progress("describe", 1.0)
    _, _, masks, values = collector.finish()
    return Chunk(given.frame, given.box, given.confidence, given.area, given.arena, masks, values)


def _rectangles(boxes: Floats, size: Size) -> Ints:
    """The part of each box that lies in the picture, in working pixels: one pixel at least."""
    limit = np.array(size)
    near = np.clip(np.round(boxes[:, :2]), 0, limit - 1)
    far = np.clip(np.round(boxes[:, :2] + boxes[:, 2:]), near + 1, limit)
    return np.hstack([near, far - near]).astype(np.int64)


def _as_blobs(rects: Ints, mask: Bools) -> Blobs:
    bitmaps = [_bitmap(mask[top : top + rows, left : left + columns]) for left, top, columns, rows in rects]
    unused = np.zeros(len(rects), np.int64)
    return Blobs(rects, unused, unused, unused, np.concatenate(bitmaps, axis=None))


def _bitmap(foreground: Bools) -> Bools:
    """The foreground; or, where the background model tells nothing, the ellipse that fills the box."""
    if _LEAST_FILL <= np.count_nonzero(foreground) / foreground.size <= _MOST_FILL:
        return foreground
    down, across = ((2 * np.arange(length) + 1) / length - 1 for length in foreground.shape)
    return down[:, None] ** 2 + across**2 <= 1
