"""Objects that the user has pointed out, as evidence for the trial."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import iou
from tracking.core.errors import InputError
from tracking.detection.background.segment.segmenter import Segmenter
from tracking.detection.background.survey.sampling import Samples
from tracking.detection.settings import Example
from tracking.imaging.planes import Planes, Size, fitted
from tracking.video.footage import Footage


class Shown(NamedTuple):
    """An example with its picture."""

    picture: Planes
    box: Floats
    """Left, top, width and height, as shares of the picture. A click has no width or height."""


def frames_shown(examples: Sequence[Example], footage: Footage) -> Ints:
    """The frames of the examples. One that lies outside the footage is refused."""
    for frame, left, top, width, height in examples:
        if frame > len(footage.timeline):
            raise InputError(
                f"An example is in frame {frame:,}, but {footage.name} has {len(footage.timeline):,}."
            )
        if not (0 <= left + width / 2 <= footage.width and 0 <= top + height / 2 <= footage.height):
            raise InputError(
                f"The example in frame {frame:,} lies outside the picture, which is "
                f"{footage.width} x {footage.height} pixels."
            )
    return np.array([frame for frame, *_ in examples], int)


def with_pictures(examples: Sequence[Example], read: Samples, display: Size) -> list[Shown]:
    """The examples whose frames could be read."""
    return [
        Shown(read.of(np.array(frame)).at(0), np.divide(box, np.tile(display, 2)))
        for frame, *box in examples
        if frame in read.numbers
    ]


def agreement(segmenter: Segmenter, examples: Sequence[Shown]) -> float:
    """From 0.05 to 1: how well a blob fits each example, and how typical that blob is."""
    return float(np.mean([0.05 + 0.95 * _fit(segmenter, each) for each in examples]))


def _fit(segmenter: Segmenter, example: Shown) -> float:
    model = segmenter.model
    seen = segmenter.steadied(fitted(example.picture, model.size))
    blobs = segmenter.blobs(seen.picture, seen.variant)
    box = example.box * np.tile(model.size, 2) - (*seen.shift, 0, 0)
    if box[2:].all():
        fit = np.minimum(iou(box, blobs.rect.astype(float)) / 0.7, 1)
    else:
        fit = ((blobs.rect[:, :2] <= box[:2]) & (box[:2] <= blobs.rect[:, :2] + blobs.rect[:, 2:])).all(
            axis=1
        )
    ratio = np.sqrt(blobs.area) / model.object_size
    return float(np.max(fit * np.minimum(1, 1.3 * np.minimum(ratio, 1 / ratio)), initial=0))
