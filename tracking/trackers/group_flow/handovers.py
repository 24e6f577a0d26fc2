"""One object leaves as another comes in at the same place, and their blobs touch."""

import numpy as np

from tracking.core.arrays import Bools, rows_by_label
from tracking.core.scene import Scene
from tracking.models.entry_exit import border_distance
from tracking.trackers.group_flow.appearance import AppearanceModel
from tracking.trackers.group_flow.constants import IDENTITIES
from tracking.trackers.group_flow.routes import NOWHERE, Routes
from tracking.trackers.group_flow.tracklets import Tracklets
from tracking.trackers.group_flow.transitions import TransitionCost


def cut_at_border(
    routes: Routes,
    tracklets: Tracklets,
    appearance: AppearanceModel,
    transition: TransitionCost,
    is_clear: Bools,
    scene: Scene,
) -> Routes:
    """Cut paths that go to the border as one object and return as another.

    Flow sees only counts, to which an exit and an entry in one blob look like nothing at all.
    """
    near = np.minimum(
        *(border_distance(scene, ends.box) / ends.size for ends in (tracklets.first, tracklets.last))
    )
    at_border = (near < IDENTITIES.handover_margin)[routes.tracklet]
    clear = is_clear[routes.tracklet] & ~at_border
    onward, context = routes.onward.copy(), IDENTITIES.handover_context
    for visits in rows_by_label(routes.path_labels()).values():
        seen = np.flatnonzero(clear[visits])
        borders = np.cumsum(at_border[visits])
        for index in np.flatnonzero(np.diff(borders[seen])):
            before = routes.tracklet[visits[seen[max(0, index + 1 - context) : index + 1]]]
            after = routes.tracklet[visits[seen[index + 1 : index + 1 + context]]]
            if tracklets.chain[before[-1]] == tracklets.chain[after[0]]:
                continue
            log_odds = appearance.log_odds(
                appearance.evidence[before].sum(axis=0), appearance.evidence[after].sum(axis=0)
            )
            if transition(before[-1:], after[:1])[0, 0] - log_odds > IDENTITIES.handover:
                between = visits[seen[index] : seen[index + 1] + 1]
                edge = between[at_border[between]]
                onward[edge[(len(edge) - 1) // 2]] = NOWHERE
    return Routes(routes.tracklet, onward)
