"""Between the decoder's planes and the RGB that people look at. The matrix is BT.601's."""

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.core.frames import Frame


def stacked(frame: Frame) -> Bytes:
    """The three planes in one array, as OpenCV and FFmpeg take I420."""
    return np.concatenate([frame.y.ravel(), frame.u.ravel(), frame.v.ravel()]).reshape(-1, frame.y.shape[1])


def to_rgb(frame: Frame) -> Bytes:
    """The frame as rows of red, green and blue."""
    return np.asarray(cv2.cvtColor(stacked(frame), cv2.COLOR_YUV2RGB_I420))


def from_rgb(rgb: Bytes, number: int = 1, time_s: float = 0.0) -> Frame:
    """A picture of even width and height as a frame."""
    height, width = rgb.shape[:2]
    planes = np.asarray(cv2.cvtColor(rgb, cv2.COLOR_RGB2YUV_I420), np.uint8)
    u, v = planes[height:].reshape(2, height // 2, width // 2)
    return Frame(number, time_s, planes[:height], u, v)
