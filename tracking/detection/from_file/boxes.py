"""Boxes from a file in place of the detector."""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Bools, Floats
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.core.options import Point
from tracking.core.scene import Scene
from tracking.core.timeline import Timeline
from tracking.core.view import View
from tracking.detection.from_file.duplicates import without_duplicates
from tracking.video.timing import ASSUMED_FPS, NO_RATE


def scene_of(
    given: Detections, view: View, size: tuple[int, int] | None = None, stated: Timeline | None = None
) -> Scene:
    """A scene for boxes that came without a video: as their file states it, or else as they need it."""
    reach = np.ceil((given.box[:, :2] + given.box[:, 2:]).max(axis=0, initial=1)).astype(int).tolist()
    width, height = size or reach
    timeline = Timeline.steady(
        max(int(given.frame.max(initial=1)), len(stated or ())), view.fps or ASSUMED_FPS
    )
    if not view.fps:
        timeline = replace(timeline, has_rate=False) if stated is None else stated
    last = len(timeline) if view.end_s is None else timeline.frame_at(view.end_s)
    if view.start_s >= timeline.duration_s:
        raise InputError(f"start_s is {view.start_s:g}, but the detections end at {timeline.duration_s:g} s.")
    warnings = () if timeline.has_rate else (f"The file of detections {NO_RATE}",)
    return Scene(
        width, height, timeline, timeline.frame_at(view.start_s), last, view.objects, warnings=warnings
    )


def prepared(given: Detections, view: View, span: tuple[int, int]) -> Detections:
    """The boxes in a span and in view, one to an object, with arenas and confidences from 0 to 1."""
    boxes = replace(given, confidence=_scaled(given.confidence)).select(given.rows_between(*span))
    return in_view(without_duplicates(boxes), view)


def in_view(boxes: Detections, view: View) -> Detections:
    """The boxes whose centre lies where things are detected, with their arenas."""
    points = centres(boxes.box)
    wanted = np.ones(len(boxes), bool) if view.region is None else _inside(points, view.region)
    for polygon in view.ignore:
        wanted &= ~_inside(points, polygon)
    arena = np.zeros(len(boxes), np.int16)
    for number, enclosure in enumerate(view.arenas, start=1):
        arena[_inside(points, enclosure.outline)] = number
    return replace(boxes, arena=arena).select(wanted & (arena > 0) if view.arenas else wanted)


def _scaled(scores: Floats) -> Floats:
    """Probabilities stay as they are. Other scores have no known scale, so the median becomes 0.75."""
    if not len(scores) or scores.min() == scores.max():
        return np.ones_like(scores)
    if scores.min() >= 0 and scores.max() <= 1:
        return scores
    low, middle = np.quantile(scores, [0.0, 0.5])
    above = (scores - low) / (middle - low or scores.max() - low)
    return (1 - 0.7 * (0.25 / 0.7) ** above).astype(np.float32)


def _inside(points: Floats, polygon: tuple[Point, ...]) -> Bools:
    """By the even-odd rule."""
    x, y = points.T
    inside = np.zeros(len(points), bool)
    for (x1, y1), (x2, y2) in zip(polygon, polygon[1:] + polygon[:1], strict=True):
        if y1 != y2:
            inside ^= ((y1 > y) != (y2 > y)) & (x < x1 + (y - y1) * (x2 - x1) / (y2 - y1))
    return inside
