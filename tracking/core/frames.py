"""Pixels on their way from the decoder to the descriptors."""

from typing import NamedTuple

from tracking.core.arrays import Bools, Bytes, Ints


class Frame(NamedTuple):
    """An upright picture in limited-range YUV 4:2:0: `u` and `v` are half as wide and high as `y`."""

    number: int
    time_s: float
    y: Bytes
    u: Bytes
    v: Bytes


class Patches(NamedTuple):
    """The pixels in some detections' boxes at the working size, row by row and box after box.

    A descriptor is a function from Patches to one row of float32 per box. Numba takes the tuple as it is.
    """

    pixels: Bytes
    """Y, U and V of each pixel."""
    behind: Bytes
    """The background's Y, U and V at the same places."""
    inside: Bools
    """Whether the pixel belongs to the detection."""
    shape: Ints
    """Rows and columns of each box."""
    start: Ints
    """Where each box's pixels begin, and one more entry for the end."""
