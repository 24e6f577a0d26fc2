"""Where a picture differs from another, at a size that costs next to nothing beside a network."""

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Floats, Ints

_LONGER_SIDE = 480
_LEAST_CHANGE = 12
"""Grey levels. After shrinking and blurring, a sensor's noise and a codec's stay well below."""


def thumbnail(luma: Bytes) -> Bytes:
    """A small and slightly blurred copy."""
    scale = min(1, _LONGER_SIDE / max(luma.shape))
    size = np.maximum(np.round(np.multiply(luma.shape[::-1], scale)), 1).astype(int).tolist()
    return np.asarray(cv2.blur(cv2.resize(luma, size, interpolation=cv2.INTER_AREA), (3, 3)), np.uint8)


def changed(a: Bytes, b: Bytes) -> Bools:
    """The pixels in which two thumbnails differ."""
    return cv2.absdiff(a, b) > _LEAST_CHANGE


def within(image: np.ndarray, box: Floats | Ints, picture_width: int) -> np.ndarray:
    """A view of the part of a thumbnail that a box in the picture's pixels covers."""
    near, far = (np.array([box[:2], box[:2] + box[2:]]) * image.shape[1] / picture_width).clip(0)
    return image[int(near[1]) : int(np.ceil(far[1])), int(near[0]) : int(np.ceil(far[0]))]
