"""Pictures as the decoder's three planes, and how they shrink to the working size."""

from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Ints
from tracking.core.frames import Frame
from tracking.core.picture_size import halvings

Size = tuple[int, int]
"""Width and height, both even."""


class Planes(NamedTuple):
    """YUV 4:2:0 in contiguous arrays: one picture, or a stack of them along a first axis."""

    y: Bytes
    u: Bytes
    v: Bytes

    @property
    def size(self) -> Size:
        """Of the luma plane."""
        return self.y.shape[-1], self.y.shape[-2]

    def at(self, index: int | slice | np.ndarray) -> "Planes":
        """One or some of a stack's pictures."""
        return Planes(self.y[index], self.u[index], self.v[index])

    def put(self, index: int, picture: "Planes") -> None:
        """Replace one of a stack's pictures."""
        self.y[index], self.u[index], self.v[index] = picture

    def copy(self) -> "Planes":
        """The same pixels, free to be changed."""
        return Planes(self.y.copy(), self.u.copy(), self.v.copy())


def empty_stack(count: int, size: Size) -> Planes:
    """Room for some pictures."""
    width, height = size
    return Planes(*(np.empty((count, height // step, width // step), np.uint8) for step in (1, 2, 2)))


def stacked(pictures: list[Planes]) -> Planes:
    """Pictures of one size as a stack."""
    return Planes(*(np.stack(planes) for planes in zip(*pictures, strict=True)))


def fitted(picture: Frame | Planes, size: Size) -> Planes:
    """A picture at a working size."""
    planes = Planes(picture.y, picture.u, picture.v)
    for width, height in halvings(planes.size, size):
        sizes = (width, height), (width // 2, height // 2), (width // 2, height // 2)
        planes = Planes(
            *(np.asarray(cv2.resize(*pair), np.uint8) for pair in zip(planes, sizes, strict=True))
        )
    return Planes(*(plane if plane.flags.carray else plane.copy() for plane in planes))


def resized_stack(pictures: Planes, size: Size) -> Planes:
    """A stack at a working size."""
    if size == pictures.size:
        return pictures
    small = empty_stack(len(pictures.y), size)
    for index in range(len(small.y)):
        small.put(index, fitted(pictures.at(index), size))
    return small


def disc(width: int) -> Bytes:
    """A round structuring element of an odd width."""
    return np.asarray(cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (width | 1, width | 1)))


def square(side: float) -> Bytes:
    """A structuring element of an odd side, 3 at least."""
    return np.ones((int(side) | 1 if side > 3 else 3,) * 2, np.uint8)


def grown(rect: Ints, margin: int) -> tuple[slice, slice]:
    """The rows and columns of a left, top, width and height, with a margin."""
    left, top, width, height = rect[:4].tolist()
    return np.s_[max(top - margin, 0) : top + height + margin, max(left - margin, 0) : left + width + margin]


def dilated(image: np.ndarray, element: Bytes) -> Bytes:
    """The highest value under the structuring element."""
    return np.asarray(cv2.dilate(image, element))


def above(image: np.ndarray, level: float) -> Bytes:
    """255 where a picture is above a level, and 0 elsewhere."""
    return np.asarray(cv2.threshold(image, level, 255, cv2.THRESH_BINARY)[1])
