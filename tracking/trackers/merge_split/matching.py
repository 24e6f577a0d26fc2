"""The most probable track graph (section 2): which tracklets are real, and how they link, merge and split."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from tracking.core.arrays import Bools, Floats, Ints, rows_by_label
from tracking.solvers.assignment import assign_sparse
from tracking.solvers.set_packing import cheapest_packing


@dataclass(frozen=True, eq=False)
class Events:
    """Everything that could have happened, at minus the logarithm of its likelihood.

    An event is a set of arcs, taken all or none: one arc is a link, several are a merge or a split.
    Every accepted tracklet pays its P+ once, so Eq. 14's square roots fold into the false alarm's cost.
    """

    entry: Floats
    exit: Floats
    false_alarm: Floats
    arcs: Ints
    """Rows of earlier tracklet, later tracklet."""
    event: Ints
    """The event of each arc, rising from 0."""
    cost: Floats
    """Of each event."""


@dataclass(frozen=True, eq=False)
class Matching:
    """The track graph. A real tracklet that no arc reaches is an entry; one that none leaves, an exit."""

    real: Bools
    arcs: Ints
    exact: bool = True


def match_exactly(proposed: Events) -> Matching:
    """Maximise Eq. 9 over any events at all. Each tracklet's start and end can be used once."""
    count, events = len(proposed.entry), len(proposed.cost)
    own = np.arange(count)
    option = np.r_[own, own, count + proposed.event, count + proposed.event]
    slot = np.r_[2 * own, 2 * own + 1, 2 * proposed.arcs[:, 1], 2 * proposed.arcs[:, 0] + 1]
    needs = csr_array((np.ones(len(slot), bool), (option, slot)), shape=(count + events, 2 * count))
    saved = needs @ np.c_[proposed.entry, proposed.exit].ravel()
    costs = np.r_[proposed.false_alarm, proposed.cost] - saved
    in_time = np.argsort(needs.indices[needs.indptr[1:] - 1], kind="stable")
    picked, exact = cheapest_packing(needs[in_time], costs[in_time])
    chosen = picked[np.argsort(in_time)]
    return Matching(~chosen[:count], proposed.arcs[chosen[count + proposed.event]], exact)


def match_polynomially(proposed: Events) -> Matching:
    """The paper's one-to-one matching (Eq. 13 to 18), which holds only disjoint events of two arcs.

    A merge of a and b into m is written as the link from a to m, and b's exit at a changed price. That is
    sound only if m cannot enter, be false or follow any other tracklet. Splits are the same, reversed.
    """
    count = len(proposed.entry)
    is_link = np.bincount(proposed.event)[proposed.event] == 1
    links = np.r_[proposed.arcs[is_link], np.c_[np.arange(count), np.arange(count)]]
    costs = np.r_[proposed.cost[proposed.event[is_link]], proposed.false_alarm]
    price = dict(zip(map(tuple, links.tolist()), costs.tolist(), strict=True))
    unmatched = np.c_[proposed.exit, proposed.entry]
    forbidden = 4 * (np.abs(proposed.cost).max(initial=0) + np.abs(unmatched).max(initial=0)) + 1e3
    only = np.full((count, 2, 2), -1)
    events = _disjoint_pairs(proposed, price)
    for (first, second), side, cost in events:
        whole = first[1 - side]
        unmatched[second[side], side] = cost - price[tuple(first)]
        unmatched[whole, 1 - side] = forbidden
        only[whole, 1 - side] = first[side], second[side]
    allowed = np.ones(len(links), bool)
    for side in (0, 1):
        partners = only[links[:, side], side]
        allowed &= (partners[:, 0] < 0) | (partners == links[:, 1 - side, None]).any(axis=1)
    links, costs = links[allowed], costs[allowed]
    earlier, later = links.T
    chosen = links[assign_sparse(earlier, later, costs - unmatched[earlier, 0] - unmatched[later, 1])]
    matched = np.zeros((count, 2), bool)
    matched[chosen[:, 0], 0] = matched[chosen[:, 1], 1] = True
    implied = [second for (_, second), side, _ in events if not matched[second[side], side]]
    is_false = chosen[:, 0] == chosen[:, 1]
    return Matching(~np.isin(np.arange(count), chosen[is_false, 0]), np.vstack([chosen[~is_false], *implied]))


def _disjoint_pairs(proposed: Events, price: dict[tuple[int, ...], float]) -> list[tuple[Ints, int, float]]:
    """The likeliest two-arc events that share no start or end: their arcs, the parts' column, their cost."""
    arcs_of = rows_by_label(proposed.event)
    pairs = np.flatnonzero(np.bincount(proposed.event) == 2)
    used: set[tuple[int, int]] = set()
    events = []
    for event in pairs[np.argsort(proposed.cost[pairs], kind="stable")].tolist():
        arcs = proposed.arcs[arcs_of[event]]
        slots = {(tracklet, side) for arc in arcs.tolist() for side, tracklet in enumerate(arc)}
        if used.isdisjoint(slots) and all(tuple(arc) in price for arc in arcs):
            used |= slots
            events.append((arcs, int(arcs[0, 0] == arcs[1, 0]), float(proposed.cost[event])))
    return events
