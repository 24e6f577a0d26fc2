"""Carrying what was drawn on one picture over to another."""

import math

Size = tuple[int, int]
"""Width and height in pixels."""

_ROUNDING = 0.02
"""Encoders round a picture's sides to whole blocks (854 x 480 for 16:9), which changes its shape a little."""


def have_one_shape(one: Size, other: Size) -> bool:
    """Whether one picture can be the other, enlarged. If not, it may be cropped, padded or stretched."""
    return math.isclose(one[0] / other[0], one[1] / other[1], rel_tol=_ROUNDING)
