"""How many units pass through each node of a graph whose arcs lead from lower to higher nodes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints, spans_to_indices
from tracking.solvers.flow import min_cost_flow
from tracking.solvers.graphs import components

_ARC_TRUST = 0.3
"""What an arc earns for carrying a unit at all, so that units spread out where nothing else decides."""


@dataclass(frozen=True, eq=False)
class Flow:
    """Whole units, which may begin and end anywhere."""

    count: Ints
    """Units through each node."""
    arcs: Ints
    units: Ints
    """On each arc."""

    def surplus(self, side: int) -> Ints:
        """The units that end (side 0) or begin (side 1) at each node."""
        return self.count - np.bincount(self.arcs[:, side], self.units, len(self.count)).astype(int)

    def lone_runs(self) -> Ints:
        """A label from 0 for each chain of nodes that carry one unit; -1 for the other nodes."""
        lone = self.count == 1
        part = components(self.arcs[(self.units > 0) & lone[self.arcs].all(axis=1)], len(lone))
        runs = np.full(len(lone), -1)
        runs[lone] = np.unique(part[lone], return_inverse=True)[1]
        return runs


def cheapest_counts(
    arcs: Ints, most: Ints, unit_cost: Callable[[Ints, Ints], Floats], entry: Floats, exit: Floats
) -> Flow:
    """The flow of least cost with up to `most` units in each node.

    `unit_cost(nodes, ranks)` prices a node's first, second, ... unit, and must not fall with the rank.
    """
    count, (earlier, later) = len(most), arcs.T
    node = np.repeat(np.arange(count), most)
    own, outside = np.arange(count), np.full(count, 2 * count)
    room = np.minimum(most[earlier], most[later])
    kinds = [
        (node, count + node, np.ones_like(node), unit_cost(node, spans_to_indices(np.ones_like(most), most))),
        (count + earlier, later, np.ones_like(room), np.full(len(room), -_ARC_TRUST)),
        (count + earlier, later, room, np.zeros(len(room))),
        (outside, own, most, entry),
        (count + own, outside, most, exit),
    ]
    tails, heads, capacities, costs = map(np.concatenate, zip(*kinds, strict=True))
    flows = min_cost_flow(tails, heads, capacities, costs, np.zeros(2 * count + 1, int))
    through, first, further, _ = np.split(flows, np.cumsum([len(node), len(room), len(room)]))
    return Flow(np.bincount(node, through, count).astype(int), arcs, first + further)


def covering_counts(arcs: Ints, used: Bools, weight: Floats) -> Flow:
    """The flow of least weight with a unit or more on every arc, which weighs what its heavier node does.

    Units begin only where no arc arrives, and end where none leaves. Nodes that are not `used` stay empty.
    """
    outside, (earlier, later) = len(used), arcs.T
    entries, exits = (np.setdiff1d(np.flatnonzero(used), linked) for linked in (later, earlier))
    tails = np.r_[earlier, np.full(len(entries), outside), exits]
    heads = np.r_[later, entries, np.full(len(exits), outside)]
    costs = np.r_[np.maximum(weight[earlier], weight[later]), weight[entries], weight[exits]]
    # The source and the sink are one node, which closes the circulation. Lower bounds become supplies.
    supplies = np.bincount(heads, minlength=outside + 1) - np.bincount(tails, minlength=outside + 1)
    units = 1 + min_cost_flow(tails, heads, np.full(len(tails), len(tails)), costs, supplies)
    return Flow(np.bincount(heads, units, outside + 1)[:outside].astype(int), arcs, units[: len(arcs)])
