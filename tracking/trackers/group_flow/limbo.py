"""With a known count: joining the pieces of objects that were lost for a while."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from tracking.core.arrays import rows_by_label
from tracking.trackers.group_flow.looks import Looks
from tracking.trackers.group_flow.passages import PassageCost
from tracking.trackers.group_flow.routes import NOWHERE, Routes
from tracking.trackers.group_flow.tracklets import Tracklets


def rejoin(routes: Routes, tracklets: Tracklets, looks: Looks, passage: PassageCost, objects: int) -> Routes:
    """Give each path that begins to one of those who are lost at that time, or who were never yet seen."""
    paths = list(rows_by_label(routes.path_labels()).values())
    if not paths:
        return routes
    first, last = (np.array([visits[end] for visits in paths]) for end in (0, -1))
    tally = np.array([looks.tally[routes.tracklet[visits]].sum(axis=0) for visits in paths])
    begins, ends = tracklets.head.frame[routes.tracklet[first]], tracklets.tail.frame[routes.tracklet[last]]
    onward = routes.onward.copy()
    latest = np.full(objects, NOWHERE)
    known = np.zeros((objects, tally.shape[1]))
    for frame, arrivals in rows_by_label(begins).items():
        free = np.flatnonzero((latest == NOWHERE) | (ends[latest] < frame))
        lost_in = np.where(latest[free] == NOWHERE, NOWHERE, routes.tracklet[last[latest[free]]])
        cost = passage(lost_in, routes.tracklet[first[arrivals]])
        cost = cost - looks.likeness(known[free, None], tally[None, arrivals])
        for who, which in zip(*linear_sum_assignment(cost), strict=True):
            identity, path = free[who], arrivals[which]
            if latest[identity] != NOWHERE:
                onward[last[latest[identity]]] = first[path]
            latest[identity] = path
            known[identity] += tally[path]
    return Routes(routes.tracklet, onward)
