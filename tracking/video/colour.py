"""Between the decoder's planes and the RGB that people look at. A frame's matrix is BT.601's."""

from functools import cache
from typing import cast

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats
from tracking.core.frames import Frame

_BT601 = (0.299, 0.114)
_OTHER_MATRICES = {1: (0.2126, 0.0722), 7: (0.212, 0.087), 9: (0.2627, 0.0593), 10: (0.2627, 0.0593)}
"""The shares of red and blue in luma, by the codes of ITU-T H.273: BT.709, SMPTE 240M and BT.2020."""


def to_bt601(y: Bytes, u: Bytes, v: Bytes, matrix: int) -> tuple[Bytes, Bytes, Bytes]:
    """The same colours in a frame's matrix. FFmpeg would go by way of RGB, which is far slower."""
    if matrix not in _OTHER_MATRICES:
        return y, u, v
    # Grey is grey in every matrix, so all three changes depend on the chroma alone.
    shift, new_u, new_v = (cv2.addWeighted(u, a, v, b, 128 * (1 - a - b)) for a, b in _from_chroma(matrix))
    shift = cv2.resize(shift, y.shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT)
    return cast(tuple[Bytes, Bytes, Bytes], (cv2.addWeighted(y, 1, shift, 1, -128), new_u, new_v))


@cache
def _from_chroma(matrix: int) -> list[list[float]]:
    """What a step of U and of V add to BT.601's Y, U and V, shape (3, 2)."""
    return (_from_rgb(*_BT601) @ np.linalg.inv(_from_rgb(*_OTHER_MATRICES[matrix])))[:, 1:].tolist()


def _from_rgb(red: float, blue: float) -> Floats:
    luma, (only_red, _, only_blue) = np.array([red, 1 - red - blue, blue]), np.eye(3)
    return np.array([219 * luma, 112 * (only_blue - luma) / (1 - blue), 112 * (only_red - luma) / (1 - red)])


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
