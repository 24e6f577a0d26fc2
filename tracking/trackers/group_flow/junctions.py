"""Who is who where a group parts, or where two pass close by."""

from itertools import product

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.compiled import kernel
from tracking.core.progress import Progress
from tracking.trackers.group_flow.appearance import AppearanceModel
from tracking.trackers.group_flow.constants import IDENTITIES, Sweep
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.routes import NOWHERE, Choice, Routes
from tracking.trackers.group_flow.transitions import TransitionCost


def assign_at_junctions(
    routes: Routes,
    links: Links,
    appearance: AppearanceModel,
    weight: float,
    transition: TransitionCost,
    is_clear: Bools,
    sweeps: tuple[Sweep, ...],
    progress: Progress,
) -> tuple[Routes, list[Choice]]:
    """Sweep through time, and at each junction pair pasts with futures by the assignment of Eq. 9.

    Motion is judged between the nearest tracklets on either side that show their object clearly.
    Also returns the closest call at each junction of the last sweep.
    """
    evidence = appearance.evidence[routes.tracklet]
    alone = np.where(is_clear[routes.tracklet], routes.tracklet, NOWHERE)
    junctions = sorted([*_partings(routes), *_near_passes(routes, links)], key=lambda visits: visits[-1])
    link_cost = dict(
        zip(zip(links.source.tolist(), links.target.tolist(), strict=True), links.cost.tolist(), strict=True)
    )
    onward = routes.onward.copy()
    backward = np.full(len(onward) + 1, NOWHERE)
    backward[onward] = np.arange(len(onward))
    choices: list[Choice] = []
    for sweep, (memory, through) in enumerate(sweeps if junctions else (), start=1):
        progress("track", (sweep - 1) / len(sweeps))
        future, next_alone = evidence.copy(), alone.copy()
        _gather(onward, future, next_alone, len(onward) - 1, -1, -1, memory, through)
        future, next_alone = np.vstack([future, 0 * future[0]])[onward], np.r_[next_alone, NOWHERE][onward]
        past, last_alone = evidence.copy(), alone.copy()
        done = 0
        for visits in junctions:
            _gather(backward, past, last_alone, done, visits[-1] + 1, 1, IDENTITIES.past_memory, 1.0)
            done = visits[-1] + 1
            here, there = routes.tracklet[visits], _ways(routes.tracklet, onward[visits])
            ways = product(here.tolist(), there.tolist()) if here[0] != here[-1] else ()
            if np.inf in (extra := [link_cost.get(way, np.inf) for way in ways]):
                continue
            cost = transition(last_alone[visits], next_alone[visits])
            cost -= weight * appearance.log_odds(past[visits, None], future[None, visits])
            if extra:
                cost += IDENTITIES.link_weight * np.array(extra).reshape(cost.shape)
            order = linear_sum_assignment(cost)[1]
            for column in (onward, future, next_alone):
                column[visits] = column[visits[order]]
            backward[onward[visits]] = visits
            if sweep == len(sweeps):
                unseen = last_alone[visits] == NOWHERE, next_alone[visits] == NOWHERE
                choices.append(_closest_call(cost[:, order], there[order], visits, *unseen))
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
    size = int(max(routes.tracklet.max(initial=0), links.target.max(initial=0))) + 1
    going = np.flatnonzero(routes.onward != NOWHERE)
    here, there = routes.tracklet[going], routes.tracklet[routes.onward[going]]
    possible = csr_array((np.ones(len(links.source), bool), (links.source, links.target)), shape=(size, size))
    arrives = csr_array((np.ones(len(going), bool), (there, np.arange(len(going)))), shape=(size, len(going)))
    could_go = possible[here] @ arrives
    a, b = could_go.multiply(could_go.T).nonzero()
    distinct = (a < b) & (here[a] != here[b]) & (there[a] != there[b])
    pairs = np.c_[going[a[distinct]], going[b[distinct]]]
    # In a crush everybody passes everybody, so each visit gets just its first partner on either side.
    return list(pairs[np.union1d(*(np.unique(side, return_index=True)[1] for side in pairs.T))])


def _closest_call(cost: Floats, ways: Ints, visits: Ints, no_past: Bools, no_future: Bools) -> Choice:
    """Two who go the same way, or who have no life alone on one side, can change places to no effect."""
    chosen = np.diag(cost)
    is_moot = (ways[:, None] == ways) | np.outer(no_past, no_past) | np.outer(no_future, no_future)
    margins = np.where(is_moot, np.inf, cost + cost.T - chosen - chosen[:, None])
    a, b = divmod(int(margins.argmin()), len(cost))
    return Choice(int(visits[a]), int(visits[b]), float(margins[a, b]))


@kernel()
def _gather(
    source: Ints,
    evidence: Floats,
    alone: Ints,
    begin: int,
    end: int,
    step: int,
    memory: float,
    through: float,
) -> None:
    """Add to each visit in a range what is known from its source, the visit before or after it."""
    for visit in range(begin, end, step):
        if source[visit] != NOWHERE:
            kept = memory ** evidence[visit, 0] if evidence[visit, 0] else through
            for column in range(evidence.shape[1]):
                evidence[visit, column] += kept * evidence[source[visit], column]
            if alone[visit] == NOWHERE:
                alone[visit] = alone[source[visit]]
