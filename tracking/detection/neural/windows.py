"""Crops of the picture. A network sees a few hundred pixels across, so small objects need a closer look."""

from collections.abc import Sequence

import numpy as np

from tracking.core.arrays import Bytes, Ints
from tracking.detection.neural.boxes import Boxes
from tracking.detection.neural.network import Network
from tracking.imaging.planes import Size

_SIDES = (1.0, 0.6)
"""Of the square crops, as shares of the picture's shorter side."""
_LEAST_OVERLAP = 0.2
"""Of neighbouring crops, as a share of their side, so that a small object is whole in one of them."""
_MOST_ENLARGEMENT = 2.5
"""Beyond this a crop shows the network only blur."""
_EDGE = 0.015
"""A box that ends within this share of a crop's side from its edge may go on outside."""
_LARGEST = 0.6
"""A box that spans more of a crop is left to the wider views, since it may be a part of something."""


def candidate_windows(picture: Size, network: Size) -> Ints:
    """Rows of left, top, width, height: the whole picture, then tilings of it by ever smaller squares."""
    windows = [(0, 0, *picture)]
    for share in _SIDES:
        side = round(share * min(picture))
        if side * _MOST_ENLARGEMENT >= max(network) and side < (1 - _LEAST_OVERLAP) * max(picture):
            lefts, tops = (_starts(length, side) for length in picture)
            windows += [(left, top, side, side) for top in tops for left in lefts]
    return np.array(windows)


def _starts(length: int, side: int) -> Sequence[int]:
    steps = int(np.ceil((length - side) / (side * (1 - _LEAST_OVERLAP))))
    return np.linspace(0, length - side, steps + 1).astype(int).tolist()


def look_through(window: Ints, rgb: Bytes, network: Network) -> Boxes:
    """The network's candidates in a window, in the picture's pixels, without those that the window cuts."""
    left, top, width, height = window.tolist()
    found = network.look(rgb[top : top + height, left : left + width])
    near, far, margin = found.box[:, :2], found.box[:, :2] + found.box[:, 2:], _EDGE * width
    is_cut = (near < margin) & (window[:2] > 0)
    is_cut |= (far > window[2:] - margin) & (window[:2] + window[2:] < rgb.shape[1::-1])
    is_cut |= (found.box[:, 2:] > _LARGEST * width) & (window[2:] < rgb.shape[1::-1]).any()
    return found._replace(box=found.box + np.array([left, top, 0, 0])).select(~is_cut.any(axis=1))
