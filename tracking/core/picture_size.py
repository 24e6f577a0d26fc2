"""The sizes of pictures: their shape, and how they shrink."""

import math

Size = tuple[int, int]
"""Width and height in pixels."""

_ROUNDING = 0.02
"""Encoders round a picture's sides to whole blocks (854 x 480 for 16:9), which changes its shape a little."""
_GLANCE_PX = 640


def have_one_shape(one: Size, other: Size) -> bool:
    """Whether one picture can be the other, enlarged. If not, it may be cropped, padded or stretched."""
    return math.isclose(one[0] / other[0], one[1] / other[1], rel_tol=_ROUNDING)


def halved(size: Size) -> Size:
    """The next even size down. Halving is several times cheaper than any other scale."""
    return max(2, size[0] // 4 * 2), max(2, size[1] // 4 * 2)


def halvings(size: Size, target: Size) -> list[Size]:
    """The sizes on the way down to a target, which is the last. A rest that is no half is one more step."""
    steps: list[Size] = []
    while size != target:
        half = halved(size)
        size = half if half[0] >= target[0] and half[1] >= target[1] and half != size else target
        steps.append(size)
    return steps


def glance_size(size: Size) -> Size:
    """The halving at which the audit compares frames. The detector reads none smaller, to share them."""
    while max(size) > _GLANCE_PX and min(size) > 2:
        size = halved(size)
    return size
