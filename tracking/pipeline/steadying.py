"""A camera that shakes or is carried: its shift is taken out of the boxes, and put back into the tracks."""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.detections import Detections
from tracking.core.tracks import Tracks


class CameraPath:
    """What the camera adds to a box's left and top in each frame, as far as the detections say."""

    def __init__(self, detections: Detections) -> None:
        known = np.flatnonzero(~np.isnan(detections.camera[:, 0]))
        self._frames, first = np.unique(detections.frame[known], return_index=True)
        self._shifts = detections.camera[known[first]]

    def taken_from(self, detections: Detections) -> Detections:
        """The detections as a steady camera would have seen them."""
        if not self._shifts.any():
            return detections
        return replace(detections, box=detections.box - self._at(detections.frame))

    def added_to(self, tracks: Tracks, *, is_fixed: bool) -> Tracks:
        """The tracks as they lie in each frame. Those of a fixed camera keep its shift, for the measures."""
        if not self._shifts.any():
            return tracks
        shift = self._at(tracks.frame)
        tracks = replace(tracks, box=tracks.box + shift)
        return tracks.with_attributes(camera_x=shift[:, 0], camera_y=shift[:, 1]) if is_fixed else tracks

    def _at(self, frames: Ints) -> Floats:
        """Shape (frames, 4), to be added to boxes."""
        shift = np.zeros((len(frames), 4), np.float32)
        shift[:, 0], shift[:, 1] = (np.interp(frames, self._frames, axis) for axis in self._shifts.T)
        return shift
