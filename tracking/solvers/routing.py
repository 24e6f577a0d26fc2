"""Splitting a flow into paths, where it matters which way into a shared stretch goes with which way out."""

from collections import Counter, defaultdict
from collections.abc import Callable
from heapq import heappop, heappush

import numpy as np
from scipy.optimize import linear_sum_assignment

from tracking.core.arrays import Floats, Ints, rows_by_label
from tracking.solvers.counts import Flow
from tracking.solvers.graphs import components

_OUTSIDE = -1
"""Stands for a lone node where a unit begins or ends in a shared one."""
_MOST_WAYS = 64
"""How many ways in, and ways out for each, are weighed at once."""
_UNREACHABLE = 1e6

PairCost = Callable[[Ints, Ints], Floats]
Way = tuple[int, int]
"""A shared node, and the lone node before or after it."""


def split_into_paths(flow: Flow, cost: PairCost, unpaired_cost: float = 3.0) -> tuple[list[list[int]], bool]:
    """The nodes of each unit, and whether every tangle was small enough to be weighed whole.

    `cost` prices pairs of a lone node before a shared stretch and one after it; a lone node whose unit
    begins or ends inside pays `unpaired_cost`. Pairs are chosen by assignment among those that can reach
    each other, and routed cheapest first. What is left of a flow without a path is still a flow, so pairs
    that find their way full are simply assigned again.
    """
    shared = flow.count > 1
    arcs, units = flow.arcs[flow.units > 0], flow.units[flow.units > 0]
    network = _Network(flow, arcs, units, cost, unpaired_cost)
    entries = np.repeat(np.arange(len(shared)), flow.surplus(1))
    joining = arcs[~shared[arcs[:, 0]] & shared[arcs[:, 1]]]
    ways_in = [(node, _OUTSIDE) for node in entries[shared[entries]].tolist()]
    ways_in = sorted(ways_in + [(node, lone) for lone, node in joining.tolist()])
    tangle = components(arcs[shared[arcs].all(axis=1)], len(shared))
    onward = {a: [b] for a, b in arcs[~shared[arcs].any(axis=1)].tolist()}
    paths = [[node] for node in entries[~shared[entries]].tolist()]
    whole = True
    for members in rows_by_label(tangle[[node for node, _ in ways_in]]).values():
        whole &= len(members) <= _MOST_WAYS
        for lone, route in network.route([ways_in[member] for member in members]):
            if lone == _OUTSIDE:
                paths.append(route)
            else:
                onward[lone] = route
    for path in paths:
        while path[-1] in onward:
            path += onward[path[-1]]
    return sorted(paths), whole


class _Network:
    """The units of the shared nodes that no path has taken yet."""

    def __init__(self, flow: Flow, arcs: Ints, units: Ints, cost: PairCost, unpaired_cost: float) -> None:
        self.cost, self.unpaired_cost = cost, unpaired_cost
        shared = flow.count > 1
        self.inner: dict[int, Counter[int]] = defaultdict(Counter)
        self.ways_out: dict[int, list[int]] = defaultdict(list)
        leaving = shared[arcs[:, 0]]
        for (a, b), amount in zip(arcs[leaving].tolist(), units[leaving].tolist(), strict=True):
            if shared[b]:
                self.inner[a][b] += amount
            else:
                self.ways_out[a].append(b)
        for node in np.repeat(np.arange(len(shared)), flow.surplus(0) * shared).tolist():
            self.ways_out[node].append(_OUTSIDE)

    def route(self, ways_in: list[Way]) -> list[tuple[int, list[int]]]:
        """For each way in, its lone node and the nodes that follow, up to the next lone one."""
        routes = []
        while ways_in:
            batch, later = ways_in[:_MOST_WAYS], ways_in[_MOST_WAYS:]
            pairs = self._pair(batch)
            if later:
                earliest = sorted(pairs)[: _MOST_WAYS // 2]
                pairs = [pair for pair in pairs if pair in earliest]
            routed = set()
            for index, way_out in pairs:
                if (route := self._take(batch[index][0], way_out)) is not None:
                    routes.append((batch[index][1], route))
                    routed.add(index)
            ways_in = [way for index, way in enumerate(batch) if index not in routed] + later
        return routes

    def _pair(self, ways_in: list[Way]) -> list[tuple[int, Way]]:
        """The best assignment of ways in to ways out, cheapest pair first."""
        reached = {node: self._reachable(node) for node, _ in ways_in}
        nodes = sorted(set().union(*reached.values()))
        ways_out = [(node, lone) for node in nodes for lone in self.ways_out[node]]
        possible = np.array([[out in reached[node] for out, _ in ways_out] for node, _ in ways_in])
        rows, columns = np.nonzero(possible)
        before, after = np.array(ways_in)[rows, 1], np.array(ways_out)[columns, 1]
        table = np.full(possible.shape, _UNREACHABLE)
        table[rows, columns] = self.unpaired_cost * ((before == _OUTSIDE) != (after == _OUTSIDE))
        paired = (before != _OUTSIDE) & (after != _OUTSIDE)
        table[rows[paired], columns[paired]] = self.cost(before[paired], after[paired])
        rows, columns = linear_sum_assignment(table)
        order = np.argsort(table[rows, columns], kind="stable")
        return [(i, ways_out[j]) for i, j in zip(rows[order], columns[order], strict=True) if possible[i, j]]

    def _reachable(self, start: int) -> set[int]:
        """The nearest nodes with a way out."""
        found: set[int] = set()
        queue, seen = [start], {start}
        while queue and len(found) < _MOST_WAYS:
            node = heappop(queue)
            if self.ways_out[node]:
                found.add(node)
            for following, room in self.inner[node].items():
                if room and following not in seen:
                    seen.add(following)
                    heappush(queue, following)
        return found

    def _take(self, start: int, way_out: Way) -> list[int] | None:
        """Use up the path of fewest nodes from `start` to a way out, if there is room on any."""
        goal, lone = way_out
        came_from, queue = {start: start}, [start]
        for node in queue:
            for following, room in self.inner[node].items():
                if room and following <= goal and following not in came_from:
                    came_from[following] = node
                    queue.append(following)
        if goal not in came_from:
            return None
        path = [goal]
        while path[-1] != start:
            self.inner[came_from[path[-1]]][path[-1]] -= 1
            path.append(came_from[path[-1]])
        self.ways_out[goal].remove(lone)
        return path[::-1] + ([] if lone == _OUTSIDE else [lone])
