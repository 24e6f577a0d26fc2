"""More backgrounds, for light that no smooth gain explains: a wandering sun, a lamp, a turned camera."""

from itertools import pairwise

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Ints
from tracking.core.timeline import Timeline
from tracking.detection.background.model import Model
from tracking.detection.background.segment.segmenter import Segmenter
from tracking.detection.background.survey.resting import presence
from tracking.imaging.lighting import relit, tile_counts
from tracking.imaging.median import median
from tracking.imaging.planes import Planes, above, dilated, square

_SPAN_S = 120
_LEAST_S = 2
"""A shorter stretch that looks different is something large going by."""
_HAND_SHARE = 0.2
"""What comes briefly, and covers less of the picture than this, is a hand or a lorry and not light."""
_MOST_SPANS = 24
_MOST_PIXELS = 5_000_000


def spans_to_visit(
    timeline: Timeline, first: int, last: int, numbers: Ints, is_alike: Bools
) -> list[tuple[int, int]]:
    """Stretches whose samples are unlike the main background; then, in a long video, all its parts."""
    edges = np.flatnonzero(np.diff(np.concatenate([[True], is_alike, [True]]))).reshape(-1, 2)
    longest_first = edges[np.argsort(edges[:, 0] - edges[:, 1], kind="stable")][: _MOST_SPANS // 3]
    strange = [(int(numbers[start]), int(numbers[end - 1])) for start, end in longest_first]
    strange = [
        (start, end) for start, end in strange if timeline.time_s(end) - timeline.time_s(start) >= _LEAST_S
    ]
    count = min(
        int((timeline.time_s(last) - timeline.time_s(first)) / _SPAN_S), _MOST_SPANS, (last - first) // 30
    )
    bounds = np.linspace(first, last + 1, count + 1).astype(int).tolist() if count > 1 else []
    return strange + [(start, end - 1) for start, end in pairwise(bounds)]


def variant_of(samples: Planes, model: Model, duration_s: float) -> Planes:
    """The median of a stretch's samples, but the main background where an object stayed or the two agree.

    Copying what agrees makes the stored difference mostly zeros.
    """
    local, main = median(samples), model.backgrounds.at(0)
    segmenter = Segmenter(model)

    def objects_in(picture: Planes, most_area: float) -> Bytes:
        blobs = segmenter.blobs(picture, segmenter.variant(0))
        is_object = (presence(blobs, picture, main) > 0.6) & (blobs.area < most_area)
        return blobs.mask(model.size, is_object, square(model.object_size / 4))

    objects = objects_in(segmenter.steadied(local).picture, 8 * model.object_size**2)
    if duration_s < _SPAN_S / 2:
        objects |= objects_in(local, _HAND_SHARE * local.y.size)
    local = blend(objects, relit(main, local, tile_counts(model.size, model.object_size)), local)
    differs = above(_distance(local, main), model.contrast.noise / 2)
    return blend(dilated(differs, square(5)), local, main)


def distinct(variants: list[Planes], model: Model) -> list[Planes]:
    """The first variant and those that differ most, as many as keep the stored scene small."""

    def gaps_to(kept: Planes) -> Ints:
        return np.array(
            [
                np.count_nonzero(_distance(variant, kept) > model.contrast.threshold / 2)
                for variant in variants
            ]
        )

    chosen, gaps = variants[:1], gaps_to(variants[0])
    while gaps.max() > model.least_area and len(chosen) < max(3, _MOST_PIXELS // variants[0].y.size):
        chosen.append(variants[gaps.argmax()])
        gaps = np.minimum(gaps, gaps_to(chosen[-1]))
    return chosen


def blend(mask: Bytes, inside: Planes, outside: Planes) -> Planes:
    """One picture within a mask, and another around it."""
    planes = zip(inside, outside, (1, 2, 2), strict=True)
    return Planes(*(np.where(mask[::step, ::step], ours, theirs) for ours, theirs, step in planes))


def _distance(a: Planes, b: Planes) -> Bytes:
    colour = cv2.resize(cv2.add(cv2.absdiff(a.u, b.u), cv2.absdiff(a.v, b.v)), a.size)
    return np.asarray(cv2.blur(cv2.max(cv2.absdiff(a.y, b.y), colour), (3, 3)))
