"""A flow, split into the paths of single objects."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Ints, rows_by_label, spans_to_indices
from tracking.solvers.counts import Flow
from tracking.trackers.group_flow.constants import IDENTITIES

NOWHERE = -1


class Choice(NamedTuple):
    """The closest call at a junction: two visits, and what exchanging their futures would cost."""

    one: int
    other: int
    margin: float


@dataclass(frozen=True, eq=False)
class Routes:
    """A visit is one object's stay in one tracklet. Visits are in the tracklets' order."""

    tracklet: Ints
    onward: Ints
    """The same object's next visit, or NOWHERE."""

    def path_labels(self) -> Ints:
        """A number per visit for its object, in order of first appearance."""
        labels, count = [NOWHERE] * len(self.onward), 0
        for visit, onward in enumerate(self.onward.tolist()):
            if labels[visit] == NOWHERE:
                labels[visit], count = count, count + 1
            if onward != NOWHERE:
                labels[onward] = labels[visit]
        return np.array(labels, int)

    def ends(self) -> tuple[Ints, Ints]:
        """The first and the last visit of each object."""
        labels, last = self.path_labels(), np.flatnonzero(self.onward == NOWHERE)
        return np.unique(labels, return_index=True)[1], last[np.argsort(labels[last])]

    def pseudo_labels(self, choices: list[Choice], tracklet_count: int) -> Ints:
        """A label per tracklet, the same along a path for as long as no call is close."""
        onward = self.onward.copy()
        for one, other, margin in choices:
            if margin < IDENTITIES.sure_margin:
                onward[[one, other]] = NOWHERE
        labels = np.full(tracklet_count, NOWHERE)
        labels[self.tracklet] = Routes(self.tracklet, onward).path_labels()
        return labels

    def paths(self) -> list[Ints]:
        """The tracklets of each object."""
        return [self.tracklet[visits] for visits in rows_by_label(self.path_labels()).values()]


def any_routes(flow: Flow) -> Routes:
    """One way to split the flow into paths."""
    first_visit = np.cumsum(flow.count) - flow.count
    onward = np.full(flow.count.sum(), NOWHERE)

    def seats(tracklet: Ints) -> Ints:
        taken = np.bincount(tracklet, minlength=len(flow.count))
        visits = np.empty(len(tracklet), int)
        visits[np.argsort(tracklet, kind="stable")] = spans_to_indices(first_visit, taken)
        return visits

    sources, targets = np.repeat(flow.arcs, flow.units, axis=0).T
    onward[seats(sources)] = seats(targets)
    return Routes(np.repeat(np.arange(len(flow.count)), flow.count), onward)
