"""The evidence of motion on who comes out of a group where."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.trackers.group_flow.links import resize_cost
from tracking.trackers.group_flow.motion import Motion
from tracking.trackers.group_flow.routes import NOWHERE
from tracking.trackers.group_flow.tracklets import Tracklets

PassageCost = Callable[[Ints, Ints], Floats]
"""The cost for the object of each of some tracklets to be next seen alone in each of some others."""

_REMEMBERED = 100_000
_STRANGER = 6.0
"""What a passage costs when one of its ends was never seen alone."""


def passage_cost(tracklets: Tracklets, motion: Motion, are_blobs: bool) -> PassageCost:
    """Costs from position and velocity before and after. Sweep after sweep asks for the same ones."""

    @lru_cache(_REMEMBERED)
    def cost(earlier: tuple[int, ...], later: tuple[int, ...]) -> Floats:
        before, after = np.array(earlier, int)[:, None], np.array(later, int)[None]
        tips = tracklets.tail.take(before), tracklets.head.take(after)
        moving = motion.cost(*tips) + (0 if are_blobs else resize_cost(*tips))
        return np.where((before == NOWHERE) | (after == NOWHERE), _STRANGER, moving)

    return lambda before, after: cost(tuple(before.tolist()), tuple(after.tolist())).copy()
