"""The user's polygons and times, as a map and as frames."""

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.core.errors import InputError
from tracking.core.options import Polygon
from tracking.core.timeline import Timeline
from tracking.core.view import View
from tracking.imaging.planes import Size

_FRACTION_BITS = 4


def frame_span(timeline: Timeline, view: View) -> tuple[int, int]:
    """The first and the last frame between the start and the end time."""
    if view.start_s >= timeline.duration_s:
        raise InputError(
            f"The start, {view.start_s:g} s, is past the video's end at {timeline.duration_s:g} s."
        )
    first = timeline.frame_at(view.start_s)
    last = len(timeline) if view.end_s is None else int(np.searchsorted(timeline.times_s, view.end_s - 1e-6))
    return first, max(first, last)


def arena_map(view: View, display: Size, size: Size) -> Bytes:
    """`Scene.arenas` at a working size. Where two arenas overlap, the later one counts."""
    scale = np.divide(size, display)

    def covered(polygon: Polygon) -> np.ndarray:
        corners = np.clip(np.array(polygon) * scale - 0.5, -1e6, 1e6) * 2**_FRACTION_BITS
        canvas = np.zeros(size[::-1], np.uint8)
        return cv2.fillPoly(canvas, [corners.round().astype(np.int32)], 1, shift=_FRACTION_BITS) > 0

    arenas = np.full(size[::-1], not view.arenas, np.uint8)
    for number, arena in enumerate(view.arenas, 1):
        arenas[covered(arena.outline)] = number
    if view.region:
        arenas[~covered(view.region)] = 0
    for polygon in view.ignore:
        arenas[covered(polygon)] = 0
    picture = f"the picture, which is {display[0]} x {display[1]} pixels"
    if not arenas.any():
        raise InputError(f"The region, the arenas and the ignored areas leave nothing of {picture}.")
    for number in range(1, len(view.arenas) + 1):
        if number not in arenas:
            raise InputError(f"Arena {number} is ignored, is covered by another, or lies outside {picture}.")
    return arenas


def watched(arenas: Bytes) -> Bytes:
    """255 where things are detected, as OpenCV takes a mask."""
    return (arenas > 0) * np.uint8(255)
