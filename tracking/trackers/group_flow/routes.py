"""A flow, split into the paths of single objects."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Ints, rows_by_label, spans_to_indices
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.network import Flow

NOWHERE = -1
_SURE_MARGIN = 8.0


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

    def kin(self, choices: list[Choice], tracklet_count: int) -> Ints:
        """A label per tracklet, the same along a path for as long as no call is close."""
        onward = self.onward.copy()
        for one, other, margin in choices:
            if margin < _SURE_MARGIN:
                onward[[one, other]] = NOWHERE
        labels = np.full(tracklet_count, NOWHERE)
        labels[self.tracklet] = Routes(self.tracklet, onward).path_labels()
        return labels

    def paths(self) -> list[Ints]:
        """The tracklets of each object."""
        return [self.tracklet[visits] for visits in rows_by_label(self.path_labels()).values()]


def any_routes(flow: Flow, links: Links) -> Routes:
    """One way to split the flow into paths."""
    first_visit = np.cumsum(flow.count) - flow.count
    onward = np.full(flow.count.sum(), NOWHERE)

    def seats(tracklet: Ints) -> Ints:
        taken = np.bincount(tracklet, minlength=len(flow.count))
        visits = np.empty(len(tracklet), int)
        visits[np.argsort(tracklet, kind="stable")] = spans_to_indices(first_visit, taken)
        return visits

    onward[seats(np.repeat(links.tail, flow.on_link))] = seats(np.repeat(links.head, flow.on_link))
    return Routes(np.repeat(np.arange(len(flow.count)), flow.count), onward)
