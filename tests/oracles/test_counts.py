"""Counts, and the paths that share them out, against enumeration."""

from collections import Counter
from itertools import combinations, pairwise, product

import numpy as np
import pytest

from tracking.solvers.counts import Flow, cheapest_counts, covering_counts
from tracking.solvers.routing import split_into_paths

NODES = 5
ARC_TRUST = 0.3


def random_arcs(rng, nodes=NODES, count=5):
    return rng.permutation(list(combinations(range(nodes), 2)))[:count]


def through(arcs, units):
    """The units into and out of each node."""
    return (np.bincount(arcs[:, side], units, NODES) for side in (1, 0))


@pytest.mark.parametrize("seed", range(15))
def test_covering_counts_weigh_least_of_all_that_use_every_arc(seed):
    rng = np.random.default_rng(seed)
    arcs, weight = random_arcs(rng), rng.uniform(0.1, 2, NODES)

    def cost(units):
        arriving, leaving = through(arcs, units)
        if ((arriving > 0) & (leaving > 0) & (arriving != leaving)).any():
            return np.inf
        passages = np.maximum(np.maximum(arriving, leaving), 1) * (1 * (arriving == 0) + (leaving == 0))
        return units @ weight[arcs].max(axis=1) + passages @ weight

    flow = covering_counts(arcs, np.ones(NODES, bool), weight)
    assert cost(flow.units) == pytest.approx(
        min(cost(np.array(units)) for units in product(range(1, 5), repeat=5))
    )
    assert flow.count.tolist() == np.maximum(np.maximum(*through(arcs, flow.units)), 1).tolist()


@pytest.mark.parametrize("seed", range(15))
def test_cheapest_counts_cost_least_of_all_flows(seed):
    rng = np.random.default_rng(seed)
    arcs, (entry, exit) = random_arcs(rng), rng.uniform(0, 3, (2, NODES))
    unit_costs = np.sort(rng.uniform(-4, 2, (NODES, 2)))
    node_costs = np.c_[np.zeros(NODES), unit_costs.cumsum(axis=1)]

    def costs(units, counts):
        arriving, leaving = through(arcs, units)
        total = (
            node_costs[np.arange(NODES), counts].sum(axis=1)
            + (counts - arriving) @ entry
            + (counts - leaving) @ exit
        )
        feasible = (counts >= np.maximum(arriving, leaving)).all(axis=1)
        return np.where(feasible, total - ARC_TRUST * np.count_nonzero(units), np.inf)

    choices = np.array(list(product(range(3), repeat=5)))
    flow = cheapest_counts(
        arcs, np.full(NODES, 2), lambda node, rank: unit_costs[node, rank - 1], entry, exit
    )
    assert costs(flow.units, flow.count[None])[0] == pytest.approx(
        min(costs(units, choices).min() for units in choices)
    )


def flow_of(paths, nodes):
    used = Counter(arc for path in paths for arc in pairwise(path))
    count = np.bincount([node for path in paths for node in path], minlength=nodes)
    return Flow(count, np.array(list(used), int).reshape(-1, 2), np.array(list(used.values()), int))


def assert_same_flow(paths, others):
    assert Counter(node for path in paths for node in path) == Counter(
        node for path in others for node in path
    )
    assert Counter(a for path in paths for a in pairwise(path)) == Counter(
        a for p in others for a in pairwise(p)
    )


@pytest.mark.parametrize("seed", range(30))
def test_paths_use_each_arc_exactly_as_often_as_the_flow_says(seed):
    rng = np.random.default_rng(seed)
    paths = [sorted(rng.choice(16, rng.integers(1, 7), replace=False).tolist()) for _ in range(7)]
    prices = rng.uniform(0, 9, (16, 16))
    found, whole = split_into_paths(flow_of(paths, 16), lambda before, after: prices[before, after])
    assert whole
    assert_same_flow(found, paths)


def test_two_who_both_want_an_arc_for_one_do_not_both_get_it():
    paths = [[0, 4, 5, 7], [1, 4, 6], [2, 5, 8], [3, 5, 9]]
    prices = np.full((10, 10), 9.0)
    prices[0, 7], prices[1, 8], prices[2, 9], prices[3, 9] = 0, 1, 2, 5
    found, _ = split_into_paths(flow_of(paths, 10), lambda before, after: prices[before, after])
    assert found == [[0, 4, 5, 7], [1, 4, 6], [2, 5, 9], [3, 5, 8]]


def test_a_group_that_never_ends_is_shared_out_piece_by_piece():
    visits = [[3 * turn, 3 * turn + 1, 3 * turn + 4, 3 * turn + 5] for turn in range(150)]
    paths = [list(range(1, 454, 3)), *visits]
    found, whole = split_into_paths(flow_of(paths, 454), lambda before, after: np.abs(after - before - 5.0))
    assert not whole
    assert_same_flow(found, paths)
    assert sum(visit in found for visit in visits) > 100
