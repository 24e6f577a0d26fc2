"""With a known count: joining the pieces of objects that were lost for a while."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from tracking.core.arrays import rows_by_label
from tracking.trackers.group_flow.appearance import AppearanceModel
from tracking.trackers.group_flow.routes import NOWHERE, Routes
from tracking.trackers.group_flow.tracklets import Tracklets
from tracking.trackers.group_flow.transitions import TransitionCost


def reassociate(
    routes: Routes,
    tracklets: Tracklets,
    appearance: AppearanceModel,
    transition: TransitionCost,
) -> Routes:
    """Give each path that begins to one of those who are lost at that time, or who were never yet seen.

    There are as many objects as were ever in sight at once, whatever number was expected.
    """
    paths = list(rows_by_label(routes.path_labels()).values())
    if not paths:
        return routes
    first, last = (np.array([visits[end] for visits in paths]) for end in (0, -1))
    evidence = np.array([appearance.evidence[routes.tracklet[visits]].sum(axis=0) for visits in paths])
    begins, ends = tracklets.first.frame[routes.tracklet[first]], tracklets.last.frame[routes.tracklet[last]]
    onward = routes.onward.copy()
    objects = int(np.cumsum(np.bincount(np.r_[begins, ends + 1], np.repeat([1, -1], len(paths)))).max())
    latest = np.full(objects, NOWHERE)
    known = np.zeros((objects, evidence.shape[1]))
    for frame, arrivals in rows_by_label(begins).items():
        free = np.flatnonzero((latest == NOWHERE) | (ends[latest] < frame))
        lost_in = np.where(latest[free] == NOWHERE, NOWHERE, routes.tracklet[last[latest[free]]])
        cost = transition(lost_in, routes.tracklet[first[arrivals]])
        cost = cost - appearance.log_odds(known[free, None], evidence[None, arrivals])
        for who, which in zip(*linear_sum_assignment(cost), strict=True):
            identity, path = free[who], arrivals[which]
            if latest[identity] != NOWHERE:
                onward[last[latest[identity]]] = first[path]
            latest[identity] = path
            known[identity] += evidence[path]
    return Routes(routes.tracklet, onward)
