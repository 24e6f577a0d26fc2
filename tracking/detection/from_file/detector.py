"""Masks and descriptors for boxes that another detector found."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from tracking.core.arrays import Bools, Ints
from tracking.core.chunks import Chunk
from tracking.core.frames import Frame
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.detection.background.detector import reading_size, segmenter_for
from tracking.detection.background.segment.blobs import Blobs
from tracking.detection.background.survey.scene import survey_scene
from tracking.detection.catalogue import Inputs
from tracking.detection.collector import Collector
from tracking.detection.from_file.boxes import prepared
from tracking.imaging.planes import Planes, fitted
from tracking.imaging.shapes import ellipses, rectangles
from tracking.video.batches import in_batches

_LEAST_FILL = 0.15
_MOST_FILL = 0.97


def survey(inputs: Inputs, progress: Progress) -> Scene:
    """The scene with a background model, which gives the boxes their masks. The camera may move."""
    return survey_scene(inputs.footage, inputs.view, inputs.options, progress, for_boxes=True)


def detect(
    inputs: Inputs, scene: Scene, span: tuple[int, int], descriptors: Sequence[str], progress: Progress
) -> Chunk:
    """The given rows of a span of frames, with masks and the named descriptors.

    Rows of a frame that cannot be read are described from the empty scene. Descriptors that came with the
    rows take the place of the picture's.
    """
    assert inputs.given is not None
    given, segmenter = prepared(inputs.given, inputs.view, span), segmenter_for(scene, inputs.options)
    size = segmenter.model.size
    scale = np.tile(np.divide(size, (scene.width, scene.height)), 2)

    def described(pictures: Iterable[tuple[int, Planes]]) -> Chunk:
        collector = Collector(descriptors)
        for number, picture in pictures:
            seen = segmenter.steadied(picture)
            rects = rectangles(
                given.box[given.rows_between(number, number)] * scale - (*seen.shift, 0, 0), size
            )
            collector.add(number, _as_blobs(rects, segmenter.segment(seen.picture, seen.variant)[0]), seen)
        numbers, _, masks, values = collector.finish()
        rows = given.select(np.isin(given.frame, numbers))
        values = {**values} | {
            name: rows.descriptor(name, np.arange(len(rows)))
            for name in descriptors
            if rows.has_descriptor(name)
        }
        return Chunk(
            **rows.columns(), classes=rows.classes, warnings=rows.warnings, masks=masks, descriptors=values
        )

    def work(frames: list[Frame]) -> Chunk:
        return described((frame.number, fitted(frame, size)) for frame in frames)

    numbers = np.unique(given.frame)
    parts = in_batches(work, inputs.footage, numbers, partial(progress, "describe"), reading_size(scene))
    unread = np.setdiff1d(numbers, np.concatenate([numbers[:0], *(part.frame for part in parts)]))
    empty = segmenter.model.backgrounds.at(0)
    return Chunk.joined([*parts, described((number, empty) for number in unread.tolist())]).in_order()


def _as_blobs(rects: Ints, mask: Bools) -> Blobs:
    bitmaps = [_bitmap(mask[top : top + rows, left : left + columns]) for left, top, columns, rows in rects]
    unused = np.zeros(len(rects), np.int64)
    return Blobs(rects, unused, unused, unused, np.concatenate(bitmaps, axis=None))


def _bitmap(foreground: Bools) -> Bools:
    """The foreground; or, where the background model tells nothing, the ellipse that fills the box."""
    if _LEAST_FILL <= np.count_nonzero(foreground) / foreground.size <= _MOST_FILL:
        return foreground
    return ellipses(np.array([foreground.shape[::-1]]))
