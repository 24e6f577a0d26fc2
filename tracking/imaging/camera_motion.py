"""How a camera that pans or is carried moves the picture from frame to frame."""

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter1d

from tracking.core.arrays import Bytes, Floats

_CORNERS = 150
_LEAST_CORNERS = 8
_SMOOTH_S = 1.0
"""What the camera does more slowly than this, a tracker's own motion model follows."""


def scene_shift(before: Bytes, after: Bytes) -> Floats:
    """How far the middle of the scene moved between two small grey pictures, as x and y. 0 if unknown.

    Corners are followed by optical flow, and RANSAC leaves out those on things that move by themselves.
    """
    corners = cv2.goodFeaturesToTrack(before, _CORNERS, 0.01, min(before.shape) / 20)
    if corners is None or len(corners) < _LEAST_CORNERS:
        return np.zeros(2)
    moved, status, _ = cv2.calcOpticalFlowPyrLK(before, after, corners, corners.copy(), winSize=(15, 15))
    is_found = status.ravel() > 0
    if is_found.sum() < _LEAST_CORNERS:
        return np.zeros(2)
    similarity, _ = cv2.estimateAffinePartial2D(corners[is_found], moved[is_found], ransacReprojThreshold=1)
    middle = np.divide(before.shape[::-1], 2)
    return np.zeros(2) if similarity is None else similarity @ np.r_[middle, 1] - middle


def jolts(path: Floats, fps: float) -> Floats:
    """A camera's path, shape (frames, 2), less its smooth course. It is 0 at both ends, so stretches join."""
    sigma = _SMOOTH_S * fps
    reach = min(int(4 * sigma) + 1, len(path))
    padded = np.pad(path, ((reach, reach), (0, 0)), "reflect", reflect_type="odd")
    return path - gaussian_filter1d(padded, sigma, axis=0, radius=reach)[reach:-reach]
