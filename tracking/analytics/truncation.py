"""Boxes that the edge of the visible picture cut short, made whole again.

The centre of a cut box moves at half the object's speed. Its free side still moves at the true one.
"""

import numpy as np

from tracking.core.arrays import Bools, Floats

_SLACK_PX = 2.0
"""A side that moves less stands still, and one that is no further from the picture's edge is on it."""
_GROWTH = 1.25
"""A box that grows by this factor out of a side that stands still is coming into view."""


def untruncated(time_s: Floats, box: Floats, picture_size: tuple[int, int] | None) -> Floats:
    """One track's boxes, shape (rows, 4), extended beyond the edges that cut them."""
    whole = box.copy()
    for axis in (0, 1):
        low, size, across = box[:, axis], box[:, axis + 2], box[:, 3 - axis]
        cut_low, cut_high = _emerging(low, size, across), _emerging(low + size, size, across)
        if picture_size and np.ptp(size) > _SLACK_PX:
            cut_low |= np.abs(low) <= _SLACK_PX / 2
            cut_high |= np.abs(low + size - picture_size[axis]) <= _SLACK_PX / 2
        if (cut_low != cut_high).any():
            whole[:, axis], whole[:, axis + 2] = _extended(time_s, low, size, cut_low, cut_high)
    return whole


def _emerging(side: Floats, size: Floats, across: Floats) -> Bools:
    """The rows at either end of a track in which this side is held by something that hides the rest.

    That may be a bar, an ignored area or a house. An object that only comes nearer grows across as well.
    """
    is_cut = np.zeros(len(side), bool)
    for way in (slice(None), slice(None, None, -1)):
        has_moved = np.abs(side[way] - side[way][0]) > _SLACK_PX
        count = int(has_moved.argmax()) if has_moved.any() else len(side)
        first, last = size[way][0], size[way][count - 1]
        growth_across = across[way][count - 1] / max(across[way][0], 1e-9)
        if last > max(_GROWTH, growth_across**2) * first + 2 * _SLACK_PX:
            is_cut[way][:count] = True
    return is_cut


def _extended(
    time_s: Floats, low: Floats, size: Floats, cut_low: Bools, cut_high: Bools
) -> tuple[Floats, Floats]:
    """The true low side and size along one axis."""
    high, is_whole, is_spanning = low + size, ~(cut_low | cut_high), cut_low & cut_high
    if is_whole.any():
        from_high = _size_by_place(time_s, high, size, is_whole)
        true_size = np.where(cut_low, from_high, _size_by_place(time_s, low, size, is_whole))
    else:
        # Longer than the view: it goes on at its usual speed while neither end shows.
        step_s, shows_an_end = np.diff(time_s), ~(is_spanning[1:] | is_spanning[:-1])
        speeds = np.abs(np.diff(low + high))[shows_an_end] / np.maximum(step_s[shows_an_end], 1e-9)
        unseen_px = np.median(speeds) * step_s[is_spanning[1:]].sum() if len(speeds) else 0.0
        true_size = np.full(len(size), size.max() + unseen_px)
    true_size = np.where(is_whole, size, np.maximum(true_size, size))
    true_low = np.where(cut_low, high - true_size, low)
    return np.interp(time_s, time_s[~is_spanning], true_low[~is_spanning]), true_size


def _size_by_place(time_s: Floats, side: Floats, size: Floats, is_whole: Bools) -> Floats:
    """The size in every row. In perspective it is linear in a side's place, so that trend is carried on."""
    offset = side[is_whole] - side[is_whole].mean()
    # The ridge keeps the trend of a short way at nothing.
    slope = offset @ size[is_whole] / (offset @ offset + size[is_whole].mean() ** 2)
    return slope * side + np.interp(time_s, time_s[is_whole], (size - slope * side)[is_whole])
