"""One min-cost flow minimises Eq. 1: it decides links, false alarms and counts. A unit is an object."""

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.progress import Progress, silent
from tracking.core.scene import Scene
from tracking.solvers.counts import Flow
from tracking.solvers.flow import min_cost_flow
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.node_costs import NodeCosts
from tracking.trackers.group_flow.tracklets import Tracklets, frames_per_second

_WINDOW = 4000
"""Tracklets decided at a time. The solver's time grows faster than the length of its paths."""
_LOOK_AHEAD_S = 30
_GRADED_UNITS = 12
"""Beyond so many in a blob, area adds no more objects; only the links can."""
_SOURCE, _SINK = 0, 1


class _Network:
    """Arcs, gathered in batches."""

    def __init__(self) -> None:
        self.batches: list[tuple[np.ndarray, ...]] = []
        self.size = 0

    def add(self, tails: Ints | int, heads: Ints | int, capacity: int, costs: Floats | float) -> slice:
        self.batches.append(np.broadcast_arrays(np.atleast_1d(tails), heads, capacity, costs))
        self.size += len(self.batches[-1][0])
        return slice(self.size - len(self.batches[-1][0]), self.size)

    def solve(self, supplies: Ints) -> Ints:
        tails, heads, capacities, costs = map(np.concatenate, zip(*self.batches, strict=True))
        return min_cost_flow(tails, heads, capacities, costs, supplies)


def solve_flow(
    tracklets: Tracklets, links: Links, costs: NodeCosts, scene: Scene, progress: Progress = silent
) -> Flow:
    """The objects in each tracklet and on each link, at the least cost.

    It is exact for a short video. A long one is solved window by window, looking ahead.
    """
    flow = Flow(
        np.zeros(len(tracklets), int), np.c_[links.source, links.target], np.zeros(len(links.cost), int)
    )
    arriving, firsts = np.zeros(len(tracklets), int), tracklets.first.frame
    begin = 0
    while begin < len(tracklets):
        progress("track", begin / len(tracklets))
        decided = int(np.searchsorted(firsts, firsts[min(begin + _WINDOW, len(firsts)) - 1], side="right"))
        horizon = firsts[decided - 1] + _LOOK_AHEAD_S * frames_per_second(scene)
        end = min(int(np.searchsorted(firsts, horizon, side="right")), decided + 4 * _WINDOW)
        decided = end if end == len(tracklets) else decided
        count, units = _solve_window(tracklets, links, costs, scene, slice(begin, end), flow, arriving)
        own = slice(*np.searchsorted(links.source, [begin, decided]))
        flow.count[begin:decided] = count[: decided - begin]
        flow.units[own] = units[: own.stop - own.start]
        np.add.at(arriving, links.target[own], flow.units[own])
        begin = decided
    return flow


def _solve_window(
    tracklets: Tracklets,
    links: Links,
    costs: NodeCosts,
    scene: Scene,
    window: slice,
    past: Flow,
    arriving: Ints,
) -> tuple[Ints, Ints]:
    """Each tracklet is a way in and a way out, joined by unit arcs of rising cost."""
    size, network = window.stop - window.start, _Network()
    way_in, way_out = 2 + np.arange(size), 2 + size + np.arange(size)
    plenty = scene.objects or size + int(arriving[window].sum())
    graded = min(_GRADED_UNITS, plenty, int(costs.most[window].max()) + 3)
    units = [
        network.add(way_in, way_out, 1, costs.first_object[window]),
        *(network.add(way_in, way_out, 1, costs.further_object(k, window)) for k in range(1, graded)),
        network.add(way_in, way_out, plenty, np.maximum(costs.further_object(graded, window), 1e-3)),
    ]
    own = slice(*np.searchsorted(links.source, [window.start, window.stop]))
    targets = np.where(links.target[own] < window.stop, links.target[own] - window.start + 2, _SINK)
    on_links = network.add(way_out[links.source[own] - window.start], targets, plenty, links.cost[own])

    supplies = np.r_[0, 0, arriving[window], np.zeros(size, int)]
    if scene.objects:
        supplies = np.r_[
            supplies, _add_lost_objects(network, tracklets, links, costs, scene, window, past, arriving)
        ]
    else:
        network.add(_SOURCE, way_in, plenty, costs.entry[window])
        network.add(way_out, _SINK, plenty, costs.exit[window])
        network.add(_SINK, _SOURCE, plenty * _GRADED_UNITS, 0.0)
    supplies[_SINK] = -supplies.sum()
    flows = network.solve(supplies)
    return np.sum([flows[unit] for unit in units], axis=0), flows[on_links]


def _add_lost_objects(
    network: _Network,
    tracklets: Tracklets,
    links: Links,
    costs: NodeCosts,
    scene: Scene,
    window: slice,
    past: Flow,
    arriving: Ints,
) -> Ints:
    """With a known count, a chain of moments carries those who are not in sight. Returns its supplies."""
    size, objects = window.stop - window.start, scene.objects or 0
    starts, ends = tracklets.first.frame[window], tracklets.last.frame[window] + 1
    moments = np.unique(np.r_[starts, ends])
    node = 2 + 2 * size + np.arange(len(moments))
    network.add(node, np.r_[node[1:], _SINK], objects, 0.0)
    network.add(node[np.searchsorted(moments, starts)], 2 + np.arange(size), objects, costs.entry[window])
    network.add(2 + size + np.arange(size), node[np.searchsorted(moments, ends)], objects, costs.exit[window])

    # Those who get lost at the end of a tracklet that is already decided are free only from then on.
    recent = slice(max(0, window.start - 4 * _WINDOW), window.start)
    own = slice(*np.searchsorted(links.source, [recent.start, recent.stop]))
    ending = past.count[recent].copy()
    np.subtract.at(ending, links.source[own] - recent.start, past.units[own])
    free_at = np.searchsorted(moments, tracklets.last.frame[recent] + 1).clip(0, len(moments) - 1)
    supplies = np.bincount(free_at, ending, len(moments)).astype(int)
    supplies[0] = objects - arriving[window.start :].sum() - supplies[1:].sum()
    return supplies
