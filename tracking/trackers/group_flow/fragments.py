"""Pieces that break off an object and rejoin it."""

import numpy as np

from tracking.core.arrays import Ints, rows_by_label
from tracking.solvers.counts import Flow
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.routes import NOWHERE, Routes

_CONTESTED = -2


def with_fragments(routes: Routes, flow: Flow, links: Links) -> list[Ints]:
    """Each object's tracklets, and the empty ones that come only from it and go only to it."""
    owner = np.where(flow.count > 1, _CONTESTED, NOWHERE)
    alone = flow.count[routes.tracklet] == 1
    owner[routes.tracklet[alone]] = routes.path_labels()[alone]
    source, target = links.source[links.is_contact], links.target[links.is_contact]
    empty = flow.count == 0
    origin = _spread(owner, source[empty[target]], target[empty[target]])
    fate = _spread(owner, target[empty[source]][::-1], source[empty[source]][::-1])
    pieces = np.flatnonzero(empty & (origin == fate) & (origin >= 0))
    extra = rows_by_label(origin[pieces])
    return [
        np.r_[path, pieces[extra[label]]] if label in extra else path
        for label, path in enumerate(routes.paths())
    ]


def _spread(owner: Ints, sources: Ints, targets: Ints) -> Ints:
    """Hand owners along links, which come in order of their source."""
    owners = owner.tolist()
    for source, target in zip(sources.tolist(), targets.tolist(), strict=True):
        if owners[source] not in (NOWHERE, owners[target]):
            owners[target] = owners[source] if owners[target] == NOWHERE else _CONTESTED
    return np.array(owners)
