"""The flow against every possible count, and the sweep for overlaps against all pairs."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from tracking.core.boxes import shared_areas
from tracking.core.scene import Scene
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.network import solve_flow
from tracking.trackers.group_flow.node_costs import NodeCosts

SIZE, MOST = 4, 3


class Nodes(SimpleNamespace):
    def __len__(self):
        return SIZE


def total_cost(count, on_link, links, prices):
    """None where the links carry more than the tracklets hold."""
    entries = count - np.bincount(links.target, on_link, SIZE)
    exits = count - np.bincount(links.source, on_link, SIZE)
    if min(entries.min(), exits.min()) < 0:
        return None
    units = np.array(
        [prices.first_object, *(prices.further_object(k, slice(None)) for k in range(1, count.max()))]
    )
    held = sum(units[:k, node].sum() for node, k in enumerate(count))
    return held + on_link @ links.cost + entries @ prices.entry + exits @ prices.exit


@pytest.mark.parametrize("seed", range(8))
def test_no_other_counts_and_links_are_cheaper(seed):
    rng = np.random.default_rng(seed)
    pairs = np.transpose(np.triu_indices(SIZE, 1))[np.sort(rng.permutation(6)[:3])]
    links = Links(*pairs.T, rng.uniform(0, 3, 3), np.ones(3, bool))
    worth, area = rng.uniform(2, 15, SIZE), rng.uniform(0.3, 3, SIZE)
    prices = NodeCosts(-worth * rng.uniform(-0.3, 1, SIZE), worth, area, area, *rng.uniform(1, 6, (2, SIZE)))
    frames = SimpleNamespace(frame=np.arange(1, SIZE + 1))

    flow = solve_flow(Nodes(first=frames, last=frames), links, prices, Scene.blank(100, 100, SIZE, 25))

    costs = [
        total_cost(np.array(count), np.array(on_link), links, prices)
        for count in product(range(MOST + 1), repeat=SIZE)
        for on_link in product(*(range(min(count[a], count[b]) + 1) for a, b in pairs))
    ]
    best = min(cost for cost in costs if cost is not None)
    assert total_cost(flow.count, flow.units, links, prices) == pytest.approx(best, abs=1e-4)


def test_the_sweep_finds_exactly_the_boxes_that_overlap():
    rng = np.random.default_rng(0)
    frame_a, frame_b = rng.integers(4, size=(2, 300))
    box_a, box_b = np.concatenate([rng.integers(60, size=(2, 300, 2)), rng.integers(1, 30, (2, 300, 2))], 2)
    expected = (shared_areas(box_a[:, None], box_b) > 0) & (frame_a[:, None] == frame_b)

    found = overlapping_pairs(frame_a, box_a, frame_b, box_b)

    assert sorted(zip(*found, strict=True)) == sorted(zip(*expected.nonzero(), strict=True))
