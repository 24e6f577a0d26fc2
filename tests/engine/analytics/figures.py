"""Tracks along paths of known geometry."""

import numpy as np

from tracking.analytics.study import Question, study
from tracking.core.boxes import around
from tracking.core.layout import Layout
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks


def along(points, id=1, size=20, first=1, noise=0.0, **columns):
    points = np.asarray(points, float)
    points = points + np.random.default_rng(id).normal(0, noise, points.shape)
    boxes = around(points, np.broadcast_to(size, (2,)).astype(float))
    return Tracks.of(first + np.arange(len(points)), id, boxes, **columns)


def through(*corners, step=2.0):
    """Points a step apart on the straight legs between corners."""
    corners = np.array(corners, float)
    reached = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    way = np.linspace(0, reached[-1], round(reached[-1] / step) + 1)
    return np.column_stack([np.interp(way, reached, axis) for axis in corners.T])


def staying(point, rows):
    return np.tile(np.array(point, float), (rows, 1))


def line(x1, y1, x2, y2, name="line"):
    return {"name": name, "points": [(x1, y1), (x2, y2)]}


def rectangle(left, top, right, bottom, name="zone"):
    return {"name": name, "points": [(left, top), (right, top), (right, bottom), (left, bottom)]}


def tables(*tracks, fps=10, layout=None, **question):
    joined = Tracks.joined(tracks)
    timeline = question.pop("timeline", None) or Timeline.steady(int(joined.frame.max(initial=1)), fps)
    return study(joined, Question(timeline, Layout.model_validate(layout or {}), **question)).tables
