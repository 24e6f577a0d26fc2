"""From flow to identities: who is who when a group parts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numba import njit
from scipy.optimize import linear_sum_assignment

from tracking.core.arrays import Floats, Ints, rows_by_label, spans_to_indices
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.looks import Looks
from tracking.trackers.group_flow.network import Flow

PassageCost = Callable[[Ints, Ints], Floats]
"""The cost for each of some tracklets' objects to be next seen alone in each of some others."""

_MEMORIES = (0.0, 0.7, 0.95, 0.95)
"""Per sweep, what is kept of the future's looks with each further tracklet.

The future is itself unsorted at first, so it is trusted further with each sweep.
"""
_PAST_MEMORY = 0.95
NOWHERE = -1


@dataclass(frozen=True)
class Choice:
    """The closest call where a group parted."""

    visits: tuple[int, int]
    """The two visits to the group whose futures could be exchanged."""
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


def sort_out(
    routes: Routes, looks: Looks, weight: float, passage: PassageCost
) -> tuple[Routes, list[Choice]]:
    """Sweep through time, and at each parting pair pasts with futures by an optimal assignment."""
    count = np.bincount(routes.tracklet, minlength=len(looks.tally))
    tally = looks.tally[routes.tracklet]
    alone = np.where(count[routes.tracklet] == 1, routes.tracklet, NOWHERE)
    partings = _partings(routes, count)
    onward = routes.onward.copy()
    choices: list[Choice] = []
    for memory in _MEMORIES if partings else ():
        future, next_alone = tally.copy(), alone.copy()
        _recall(onward, future, next_alone, memory)
        past, last_alone = tally.copy(), alone.copy()
        choices, done = [], 0
        for visits in partings:
            _remember(onward, past, last_alone, done, visits.start, _PAST_MEMORY)
            done = visits.start
            cost = passage(last_alone[visits], next_alone[visits])
            cost = cost - weight * looks.likeness(past[visits, None], future[None, visits])
            order = linear_sum_assignment(cost)[1]
            onward[visits] = onward[visits][order]
            ways = np.where(onward[visits] == NOWHERE, NOWHERE, routes.tracklet[onward[visits]])
            choices.append(_closest_call(cost[:, order], ways, visits.start))
    return Routes(routes.tracklet, onward), choices


def _partings(routes: Routes, count: Ints) -> list[slice]:
    """The visits to each group whose members do not all go the same way."""
    ways = np.where(routes.onward == NOWHERE, NOWHERE, routes.tracklet[routes.onward])
    differ = (np.diff(ways) != 0) & (np.diff(routes.tracklet) == 0)
    groups = np.unique(routes.tracklet[1:][differ])
    ends = np.cumsum(count)[groups]
    return [slice(end - size, end) for end, size in zip(ends.tolist(), count[groups].tolist(), strict=True)]


def _closest_call(cost: Floats, ways: Ints, first_visit: int) -> Choice:
    chosen = np.diag(cost)
    margins = np.where(ways[:, None] == ways, np.inf, cost + cost.T - chosen - chosen[:, None])
    a, b = divmod(int(margins.argmin()), len(cost))
    return Choice((first_visit + a, first_visit + b), float(margins[a, b]))


@njit(cache=True, nogil=True)
def _recall(onward: Ints, tally: Floats, alone: Ints, memory: float) -> None:
    """Add to each visit what follows it."""
    for visit in range(len(onward) - 1, -1, -1):
        if onward[visit] != NOWHERE:
            _carry(tally, alone, onward[visit], visit, memory)


@njit(cache=True, nogil=True)
def _remember(onward: Ints, tally: Floats, alone: Ints, begin: int, end: int, memory: float) -> None:
    """Hand on what some visits know to those that follow them."""
    for visit in range(begin, end):
        if onward[visit] != NOWHERE:
            _carry(tally, alone, visit, onward[visit], memory)


@njit(cache=True, nogil=True)
def _carry(tally: Floats, alone: Ints, source: int, target: int, memory: float) -> None:
    kept = 1 - (1 - memory) * tally[target, 0]
    for column in range(tally.shape[1]):
        tally[target, column] += kept * tally[source, column]
    if alone[target] == NOWHERE:
        alone[target] = alone[source]
