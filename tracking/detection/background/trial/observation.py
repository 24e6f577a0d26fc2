"""What one candidate finds in one pair of pictures."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats, Ints
from tracking.detection.background.segment.blobs import Blobs
from tracking.detection.background.segment.segmenter import Segmenter
from tracking.detection.background.trial.blob_features import BlobFeatures, blob_features
from tracking.detection.background.trial.pairs import Pair
from tracking.imaging.planes import Planes, dilated, square

_MOST_BLOBS = 1500
"""The largest so many of a picture are judged, which bounds the work on clutter."""


class Shares(NamedTuple):
    """Of the picture's pixels."""

    covered: float
    """The movement under blobs, each of which counts by the square of its persistence."""
    attached: float
    """The movement in the patches that they touch: also that of tails, shadows and cables."""
    movement: float
    cover: float
    """What those blobs take of the picture."""


class Observation(NamedTuple):
    """The arrays hold the blobs of both pictures; shape (blobs,)."""

    blobs: tuple[Blobs, Blobs]
    area: Ints
    features: BlobFeatures
    persistence: Floats
    """From 0 to 1: how like its nearest blob in the other picture each is, if that one is within reach."""
    shares: Shares
    strongest_edge: Callable[[], int]
    """Anywhere in the earlier picture, in grey levels. It is seldom asked for."""


def observe(segmenter: Segmenter, pairs: Iterable[Pair]) -> list[Observation]:
    """The pairs have the segmenter's working size."""
    backgrounds, object_size = segmenter.model.backgrounds.y, segmenter.model.object_size
    floor_edges = cache(lambda variant: _edges(backgrounds[variant], object_size))
    return [_observed(segmenter, pair, floor_edges) for pair in pairs]


def _observed(segmenter: Segmenter, pair: Pair, floor_edges: Callable[[int], Bytes]) -> Observation:
    (earlier, first), (later, second) = (
        _seen(segmenter, picture, pair.movement, floor_edges) for picture in pair.pictures
    )
    across, down = (first.centre[:, axis, None] - second.centre[:, axis] for axis in (0, 1))
    apart = np.sqrt(across * across + down * down)
    persistence = _persistence(earlier, later, apart), _persistence(later, earlier, apart.T)
    size = segmenter.model.size
    masks = [blobs.painted(size, each**2) for blobs, each in zip((earlier, later), persistence, strict=True)]
    cover = dilated(np.maximum(*masks), square(max(5, segmenter.model.object_size / 4)))
    moved, patch, amount = pair.moved, pair.patch, pair.movement.ravel()[pair.moved] / pair.movement.size
    whole, covered = np.bincount(patch, amount), np.bincount(patch, amount * cover.ravel()[moved] / 255)
    return Observation(
        (earlier, later),
        np.r_[earlier.area, later.area],
        BlobFeatures(*map(np.concatenate, zip(first, second, strict=True))),
        np.concatenate(persistence),
        Shares(covered.sum(), np.minimum(whole, 4 * covered).sum(), whole.sum(), cv2.mean(cover)[0] / 255),
        partial(_strongest_edge, pair.pictures[0].y, segmenter.model.object_size),
    )


def _seen(
    segmenter: Segmenter, picture: Planes, movement: Floats, floor_edges: Callable[[int], Bytes]
) -> tuple[Blobs, BlobFeatures]:
    picture, variant = segmenter.lit(picture)
    blobs = segmenter.blobs(picture, variant)
    if len(blobs.area) > _MOST_BLOBS:
        blobs = blobs.select(np.argsort(-blobs.area)[:_MOST_BLOBS])
    edges = _edges(picture.y, segmenter.model.object_size)
    return blobs, blob_features(blobs, edges, floor_edges(variant.number), movement)


def _edges(luma: Bytes, object_size: float) -> Bytes:
    return np.asarray(cv2.morphologyEx(luma, cv2.MORPH_GRADIENT, square(object_size / 6)))


def _strongest_edge(luma: Bytes, object_size: float) -> int:
    return int(_edges(luma, object_size).max())


def _persistence(own: Blobs, other: Blobs, apart: Floats) -> Floats:
    """The ratio of areas, less what limbs change. It fades between one and two of the blob's own lengths."""
    if not apart.size:
        return np.zeros(len(own.area))
    ratio = other.area[apart.argmin(axis=1)] / own.area
    return np.minimum(1.15 * np.minimum(ratio, 1 / ratio), 1) * np.clip(
        2 - apart.min(axis=1) / own.rect[:, 2:].max(axis=1), 0, 1
    )
