"""Tracking under a camera that moves: its jolts are taken out of the boxes, and put back into the tracks."""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.detections import Detections
from tracking.core.tracks import Tracks
from tracking.detection.neural.plan import JOLT


class Jolts:
    """What the camera adds to a box's left and top in each frame. Nothing, unless the detections say so."""

    def __init__(self, detections: Detections) -> None:
        self._frames, rows = np.unique(detections.frame, return_index=True)
        self._known = detections.descriptor(JOLT, rows) if detections.has_descriptor(JOLT) else None

    def taken_from(self, detections: Detections) -> Detections:
        """The detections as a smoothly moving camera would have seen them."""
        if self._known is None:
            return detections
        return replace(detections, box=detections.box - self._at(detections.frame))

    def added_to(self, tracks: Tracks) -> Tracks:
        """The tracks as they lie in the picture."""
        return tracks if self._known is None else replace(tracks, box=tracks.box + self._at(tracks.frame))

    def _at(self, frames: Ints) -> Floats:
        assert self._known is not None
        shift = np.zeros((len(frames), 4), np.float32)
        shift[:, 0], shift[:, 1] = (np.interp(frames, self._frames, axis) for axis in self._known.T)
        return shift
