"""More backgrounds, for light that no smooth gain explains: a wandering sun, a lamp, dusk, a turned camera."""

from collections.abc import Callable

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Ints
from tracking.core.timeline import Timeline
from tracking.detection.contrast import Contrast
from tracking.detection.planes import Planes

_SPAN_S = 120
_MOST_SPANS = 24
_MOST_PIXELS = 8_000_000


def spans_to_visit(
    timeline: Timeline, first: int, last: int, numbers: Ints, is_alike: Bools
) -> list[tuple[int, int]]:
    """Stretches whose samples are unlike the main background; then, in a long video, all its parts."""
    edges = np.flatnonzero(np.diff(np.concatenate([[True], is_alike, [True]]))).reshape(-1, 2)
    longest_first = edges[np.argsort(edges[:, 0] - edges[:, 1], kind="stable")][: _MOST_SPANS // 3]
    strange = [
        (int(numbers[start]), int(numbers[end - 1])) for start, end in longest_first if end - start > 1
    ]
    count = min(
        int((timeline.time_s(last) - timeline.time_s(first)) / _SPAN_S), _MOST_SPANS, (last - first) // 30
    )
    bounds = np.linspace(first, last + 1, count + 1).astype(int).tolist() if count > 1 else []
    return strange + [(start, end - 1) for start, end in zip(bounds, bounds[1:], strict=False)]


def without_objects(local: Planes, main: Planes, objects: Bytes, contrast: Contrast) -> Planes:
    """A stretch's medoid, but the main background where an object rested or the two agree.

    Copying what agrees makes the stored difference mostly zeros.
    """
    apart = cv2.blur(cv2.absdiff(local.y, main.y), (5, 5))
    for ours, theirs in zip(local[1:], main[1:], strict=True):
        apart = cv2.max(apart, cv2.resize(cv2.blur(cv2.absdiff(ours, theirs), (3, 3)), local.size))
    changed = cv2.dilate(cv2.compare(apart, contrast.noise / 2, cv2.CMP_GT), np.ones((5, 5), np.uint8))
    own = changed > objects
    return Planes(
        *(np.where(own[::step, ::step], *pair) for step, *pair in zip((1, 2, 2), local, main, strict=True))
    )


def distinct(looks: list[Planes], differs: Callable[[Planes, Planes], float]) -> list[Planes]:
    """The first look and those that differ most, as many as fit the scene's stored size."""
    kept, rest = looks[:1], looks[1:]
    gaps = np.array([differs(look, looks[0]) for look in rest])
    while gaps.any() and len(kept) < max(4, _MOST_PIXELS // looks[0].y.size):
        kept.append(rest[gaps.argmax()])
        gaps = np.minimum(gaps, [differs(look, kept[-1]) for look in rest])
    return kept


def best_look(backgrounds: Planes, picture: Planes) -> int:
    """The background that the picture is most like, apart from its exposure."""
    if len(backgrounds.y) == 1:
        return 0
    step = max(1, int(np.sqrt(picture.y.size / 3000)))
    seen = np.maximum(picture.y[::step, ::step].astype(np.float32).ravel() - 16, 1)
    known = np.maximum(backgrounds.y[:, ::step, ::step].astype(np.float32).reshape(-1, len(seen)) - 16, 1)
    gains = np.median(known[:, ::7] / seen[::7], axis=1, keepdims=True)
    return int(np.minimum(np.abs(known - gains * seen), 24).sum(axis=1).argmin())
