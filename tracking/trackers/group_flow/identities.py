"""From flow to identities: who is who when a group parts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array

from tracking.core.arrays import Bools, Floats, Ints, rows_by_label, spans_to_indices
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
_LINK_WEIGHT = 0.5
"""A link's own cost partly repeats the evidence of the passage that it belongs to."""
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
    routes: Routes, links: Links, looks: Looks, weight: float, passage: PassageCost, telling: Bools
) -> tuple[Routes, list[Choice]]:
    """Sweep through time, and at each junction pair pasts with futures by an optimal assignment.

    Motion is judged between the `telling` tracklets on either side.
    """
    tally = looks.tally[routes.tracklet]
    alone = np.where(telling[routes.tracklet], routes.tracklet, NOWHERE)
    junctions = sorted([*_partings(routes), *_near_passes(routes, links)], key=lambda visits: visits[-1])
    link_cost = dict(
        zip(zip(links.tail.tolist(), links.head.tolist(), strict=True), links.cost.tolist(), strict=True)
    )
    onward = routes.onward.copy()
    backward = np.full(len(onward) + 1, NOWHERE)
    backward[onward] = np.arange(len(onward))
    choices: list[Choice] = []
    for memory in _MEMORIES if junctions else ():
        future, next_alone = tally.copy(), alone.copy()
        _gather(onward, future, next_alone, len(onward) - 1, -1, -1, memory)
        future, next_alone = np.vstack([future, 0 * future[0]])[onward], np.r_[next_alone, NOWHERE][onward]
        past, last_alone = tally.copy(), alone.copy()
        choices, done = [], 0
        for visits in junctions:
            _gather(backward, past, last_alone, done, visits[-1] + 1, 1, _PAST_MEMORY)
            done = visits[-1] + 1
            cost = passage(last_alone[visits], next_alone[visits])
            cost -= weight * looks.likeness(past[visits, None], future[None, visits])
            here, there = routes.tracklet[visits], _ways(routes.tracklet, onward[visits])
            if here[0] != here[-1]:
                extra = np.array(
                    [[link_cost.get((a, b), np.inf) for b in there.tolist()] for a in here.tolist()]
                )
                if np.isinf(extra).any():
                    continue
                cost += _LINK_WEIGHT * extra
            order = linear_sum_assignment(cost)[1]
            for column in (onward, future, next_alone):
                column[visits] = column[visits[order]]
            backward[onward[visits]] = visits
            choices.append(_closest_call(cost[:, order], there[order], visits))
    return Routes(routes.tracklet, onward), choices


def _ways(tracklet: Ints, onward: Ints) -> Ints:
    return np.where(onward == NOWHERE, NOWHERE, tracklet[onward])


def _partings(routes: Routes) -> list[Ints]:
    """The visits to each group whose members do not all go the same way."""
    differ = (np.diff(_ways(routes.tracklet, routes.onward)) != 0) & (np.diff(routes.tracklet) == 0)
    groups = np.unique(routes.tracklet[1:][differ])
    bounds = np.searchsorted(routes.tracklet, [groups, groups + 1])
    return [np.arange(begin, end) for begin, end in bounds.T]


def _near_passes(routes: Routes, links: Links) -> list[Ints]:
    """Pairs of visits to different tracklets, each of which has a link to where the other goes."""
    size = int(max(routes.tracklet.max(initial=0), links.head.max(initial=0))) + 1
    going = np.flatnonzero(routes.onward != NOWHERE)
    here, there = routes.tracklet[going], routes.tracklet[routes.onward[going]]
    possible = csr_array((np.ones(len(links.tail), bool), (links.tail, links.head)), shape=(size, size))
    arrives = csr_array((np.ones(len(going), bool), (there, np.arange(len(going)))), shape=(size, len(going)))
    could_go = possible[here] @ arrives
    a, b = could_go.multiply(could_go.T).nonzero()
    distinct = (a < b) & (here[a] != here[b]) & (there[a] != there[b])
    return list(np.c_[going[a[distinct]], going[b[distinct]]])


def _closest_call(cost: Floats, ways: Ints, visits: Ints) -> Choice:
    chosen = np.diag(cost)
    margins = np.where(ways[:, None] == ways, np.inf, cost + cost.T - chosen - chosen[:, None])
    a, b = divmod(int(margins.argmin()), len(cost))
    return Choice(int(visits[a]), int(visits[b]), float(margins[a, b]))


@njit(cache=True, nogil=True)
def _gather(source: Ints, tally: Floats, alone: Ints, begin: int, end: int, step: int, memory: float) -> None:
    """Add to each visit in a range what is known from its source, the visit before or after it."""
    for visit in range(begin, end, step):
        if source[visit] != NOWHERE:
            kept = 1 - (1 - memory) * tally[visit, 0]
            for column in range(tally.shape[1]):
                tally[visit, column] += kept * tally[source[visit], column]
            if alone[visit] == NOWHERE:
                alone[visit] = alone[source[visit]]
