"""One object leaves as another comes in at the same place, and their blobs touch."""

import numpy as np

from tracking.core.arrays import Bools, rows_by_label
from tracking.core.scene import Scene
from tracking.models.entry_exit import border_distance
from tracking.trackers.group_flow.looks import Looks
from tracking.trackers.group_flow.passages import PassageCost
from tracking.trackers.group_flow.routes import NOWHERE, Routes
from tracking.trackers.group_flow.tracklets import Tracklets

_ANOTHER = 10.0
"""The cost of motion and looks above which the one who comes back from the border is somebody else."""
_CONTEXT = 4


def cut_at_border(
    routes: Routes, tracklets: Tracklets, looks: Looks, passage: PassageCost, telling: Bools, scene: Scene
) -> Routes:
    """Cut paths that go to the border as one object and return as another.

    Flow sees only counts, to which an exit and an entry in one blob look like nothing at all.
    """
    near = np.minimum(
        *(border_distance(scene, tips.box) / tips.size for tips in (tracklets.head, tracklets.tail))
    )
    at_border = (near < 0.1)[routes.tracklet]
    clear = telling[routes.tracklet] & ~at_border
    onward = routes.onward.copy()
    for visits in rows_by_label(routes.path_labels()).values():
        seen = np.flatnonzero(clear[visits])
        borders = np.cumsum(at_border[visits])
        for index in np.flatnonzero(np.diff(borders[seen])):
            before = routes.tracklet[visits[seen[max(0, index + 1 - _CONTEXT) : index + 1]]]
            after = routes.tracklet[visits[seen[index + 1 : index + 1 + _CONTEXT]]]
            if tracklets.chain[before[-1]] == tracklets.chain[after[0]]:
                continue
            likeness = looks.likeness(looks.tally[before].sum(axis=0), looks.tally[after].sum(axis=0))
            if passage(before[-1:], after[:1])[0, 0] - likeness > _ANOTHER:
                between = visits[seen[index] : seen[index + 1] + 1]
                edge = between[at_border[between]]
                onward[edge[(len(edge) - 1) // 2]] = NOWHERE
    return Routes(routes.tracklet, onward)
