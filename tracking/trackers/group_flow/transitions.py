"""The transition cost of Eq. 9: what motion says about who comes out of a group where."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.trackers.group_flow.constants import IDENTITIES
from tracking.trackers.group_flow.links import resize_cost
from tracking.trackers.group_flow.motion import MotionModel
from tracking.trackers.group_flow.routes import NOWHERE
from tracking.trackers.group_flow.tracklets import Tracklets

TransitionCost = Callable[[Ints, Ints], Floats]
"""The cost for the object of each of m tracklets to be next seen alone in each of n others, shape (m, n)."""

_REMEMBERED = 100_000


def transition_cost(tracklets: Tracklets, motion: MotionModel) -> TransitionCost:
    """Costs from position and velocity before and after. Sweep after sweep asks for the same ones."""

    @lru_cache(_REMEMBERED)
    def cost(earlier: tuple[int, ...], later: tuple[int, ...]) -> Floats:
        before, after = np.array(earlier, int)[:, None], np.array(later, int)[None]
        ends = tracklets.last.take(before), tracklets.first.take(after)
        is_unknown = (before == NOWHERE) | (after == NOWHERE)
        return np.where(is_unknown, IDENTITIES.unknown_transition, motion.cost(*ends) + resize_cost(*ends))

    return lambda before, after: cost(tuple(before.tolist()), tuple(after.tolist())).copy()
