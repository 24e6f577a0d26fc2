"""Scenes that are written as routes, and the blobs that they make."""

from dataclasses import replace

import numpy as np

from tracking.core.boxes import around
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.pipeline import link
from tracking.settings import Settings
from tracking.simulation import observing


def walks(*routes, size=(12, 12)):
    """The truth of objects that each pass evenly through their points of frame, x and y."""
    parts = []
    for number, route in enumerate(routes, start=1):
        times, *axes = np.transpose(route)
        frames = np.arange(times[0], times[-1] + 1)
        points = np.transpose([np.interp(frames, times, axis) for axis in axes])
        parts.append(Tracks.of(frames, np.full(len(frames), number), around(points, np.array(size))))
    return Tracks.joined(parts)


def blobs(truth):
    seen = observing.merged(observing.Boxes.of(truth))
    return replace(Detections.from_blobs(seen.frame, seen.box), area=seen.area)


def tracked(truth, frames, fps=15, **settings):
    return link(blobs(truth), Scene.blank(320, 240, frames, fps), Settings(**settings))
