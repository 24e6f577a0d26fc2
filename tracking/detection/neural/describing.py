"""Descriptors of a network's boxes. There is no mask, so the ellipse in each box stands for its object."""

from collections.abc import Iterable
from functools import cache, partial
from importlib import import_module

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.frames import Frame
from tracking.core.picture_size import halved
from tracking.imaging.patches import cut_patches
from tracking.imaging.planes import fitted
from tracking.imaging.shapes import ellipses, rectangles

_MOST_PIXELS = 1_000_000


def described(frame: Frame, box: Floats, names: Iterable[str]) -> dict[str, Floats]:
    """Each named descriptor of one or more boxes, which are in the frame's pixels."""
    size = whole = frame.y.shape[1], frame.y.shape[0]
    while size[0] * size[1] > _MOST_PIXELS:
        size = halved(size)
    picture, rects = fitted(frame, size), rectangles(box * np.tile(np.divide(size, whole), 2), size)
    inside = ellipses(rects[:, 2:].copy())
    modules = {name: import_module(f"tracking.descriptors.{name}") for name in names}
    patches = cache(partial(cut_patches, picture, picture, rects, inside))
    return {name: module.describe(patches(getattr(module, "MARGIN", 0))) for name, module in modules.items()}
