"""The matching against an enumeration of every track graph."""

from itertools import combinations

import numpy as np
import pytest

from tracking.trackers.merge_split.matching import Events, match_exactly, match_polynomially


def instance(rng, count, events):
    """Random prices for `events`, which are lists of arcs."""
    arcs = np.array([arc for event in events for arc in event], int).reshape(-1, 2)
    event = np.repeat(np.arange(len(events)), list(map(len, events)))
    entry, exit, false_alarm = rng.uniform(0, [[6], [6], [14]], (3, count))
    return Events(entry, exit, false_alarm, arcs, event, rng.uniform(-1, 9, len(events)))


def every_event(count):
    links = [[arc] for arc in combinations(range(count), 2)]
    sets = [members for size in (3, 4) for members in combinations(range(count), size)]
    merges = [[(part, members[-1]) for part in members[:-1]] for members in sets]
    return links, merges + [[(members[0], part) for part in members[1:]] for members in sets]


def some(rng, items, most):
    return [items[index] for index in rng.permutation(len(items))[:most]]


def graphs(proposed, events):
    """The cost of every choice of events and false alarms, by its arcs and its real tracklets."""
    count, costs = len(proposed.entry), {}
    for size in range(count):
        for chosen in combinations(range(len(events)), size):
            ends, starts = ([t for e in chosen for t in {arc[side] for arc in events[e]}] for side in (0, 1))
            if len(set(ends)) < len(ends) or len(set(starts)) < len(starts):
                continue
            loners = [t for t in range(count) if t not in ends + starts]
            for false in (subset for n in range(len(loners) + 1) for subset in combinations(loners, n)):
                real = [t for t in range(count) if t not in false]
                key = frozenset(arc for e in chosen for arc in events[e]), tuple(real)
                costs[key] = (
                    sum(proposed.cost[e] for e in chosen)
                    + sum(proposed.false_alarm[t] for t in false)
                    + sum(proposed.entry[t] for t in real if t not in starts)
                    + sum(proposed.exit[t] for t in real if t not in ends)
                )
    return costs


def key_of(matching):
    return frozenset(map(tuple, matching.arcs.tolist())), tuple(np.flatnonzero(matching.real).tolist())


@pytest.mark.parametrize("seed", range(60))
def test_the_exact_matching_is_the_cheapest_of_all_track_graphs(seed):
    rng = np.random.default_rng(seed)
    count = 4 + seed % 4
    links, groups = every_event(count)
    events = some(rng, links, 7) + some(rng, groups, 5)
    proposed = instance(rng, count, events)
    costs, matching = graphs(proposed, events), match_exactly(proposed)
    assert matching.exact
    assert costs[key_of(matching)] == pytest.approx(min(costs.values()))


@pytest.mark.parametrize("seed", range(60))
def test_the_polynomial_matching_is_the_cheapest_graph_that_the_paper_allows(seed):
    rng = np.random.default_rng(seed)
    links, groups = every_event(6)
    pair = some(rng, [group for group in groups if len(group) == 2], 1)[0]
    events = [pair, pair[:1], pair[1:], *some(rng, [link for link in links if link[0] not in pair], 7)]
    proposed = instance(rng, 6, events)
    parts = int(pair[0][0] == pair[1][0])
    second = pair[1][parts]

    def allowed(arcs, real):
        """The whole is reached from a part, and the second part does not just stop (section 2.4.1)."""
        return not arcs.isdisjoint(pair) and (second not in real or any(arc[parts] == second for arc in arcs))

    costs = {key: cost for key, cost in graphs(proposed, events).items() if allowed(*key)}
    assert costs[key_of(match_polynomially(proposed))] == pytest.approx(min(costs.values()), abs=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_without_merges_the_two_matchings_agree(seed):
    rng = np.random.default_rng(seed)
    proposed = instance(rng, 30, some(rng, [[arc] for arc in combinations(range(30), 2)], 80))
    assert key_of(match_polynomially(proposed)) == key_of(match_exactly(proposed))
