"""Where a track cannot be one object's unbroken way, so that no straight line may bridge it."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import centres


@dataclass(frozen=True)
class _Gating:
    near_sizes: float = 2.0
    """A shorter gap is always bridged: the object may have waited out of sight."""
    speed_factor: float = 3.0
    """Unseen, an object may go this many times as fast as the fastest that it was seen to go."""
    velocity_rows: int = 5
    """The direction of travel beside a gap is taken over so many steps."""


_GATING = _Gating()


def breaks(frame: Ints, time_s: Floats, box: Floats, unfilmed: Bools, view: Floats) -> Ints:
    """The rows of one track that the row before does not lead to.

    `unfilmed`, shape (rows - 1,), marks the steps across time that the footage lacks. `view` is the left,
    top, right and bottom of what can be seen.
    """
    point = centres(box)
    step = np.hypot(*np.diff(point, axis=0).T)
    is_far = step > _GATING.near_sizes * np.maximum(box[1:, 2:], box[:-1, 2:]).max(axis=1)
    is_broken = unfilmed.copy()
    if not is_far.any() or is_far.mean() > 0.5:
        return np.flatnonzero(is_broken) + 1
    speed = step / np.maximum(np.diff(time_s), 1e-9)
    too_fast = speed > _GATING.speed_factor * speed[~is_far].max()
    at_side = (box[:, :2] - view[:2] < box[:, 2:] / 2) | (view[2:] - box[:, :2] < 1.5 * box[:, 2:])
    for row in np.flatnonzero(is_far).tolist():
        before, after = max(row - _GATING.velocity_rows, 0), min(row + 1 + _GATING.velocity_rows, len(step))
        moves = np.array([point[row] - point[before], point[after] - point[row + 1]])
        turns_back = moves @ (point[row + 1] - point[row]) < -step[row] * box[row, 2:].max() / 20
        if frame[row + 1] == frame[row] + 1:
            is_broken[row] |= too_fast[row] and turns_back.all()
        else:
            left_the_view = (turns_back & at_side[row : row + 2].any(axis=1)).any()
            is_broken[row] |= too_fast[row] or turns_back.all() or left_the_view
    return np.flatnonzero(is_broken) + 1
