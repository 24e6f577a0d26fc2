"""One min-cost flow decides links, false alarms and counts. A unit of flow is an object."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.scene import Scene
from tracking.solvers.flow import min_cost_flow
from tracking.trackers.group_flow.evidence import WORTH_PER_S, Evidence
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.tracklets import Tracklets, frames_per_second

_WINDOW = 4000
"""Tracklets decided at a time. The solver's time grows faster than the length of its paths."""
_LOOK_AHEAD_S = 30
_GRADED_UNITS = 12
"""Beyond so many in a blob, area adds no more objects; only the links can."""
_LOST_PER_S = 0.3 * WORTH_PER_S
_GETTING_LOST = 12.0
_SOURCE, _SINK = 0, 1


@dataclass(frozen=True, eq=False)
class Flow:
    """Objects in each tracklet and on each link. Those that no link accounts for come or go there."""

    count: Ints
    on_link: Ints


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


def solve_flow(tracklets: Tracklets, links: Links, evidence: Evidence, scene: Scene) -> Flow:
    """The cheapest flow: exact for a short video, and window by window, looking ahead, for a long one."""
    flow = Flow(np.zeros(len(tracklets), int), np.zeros(len(links.tail), int))
    arriving = np.zeros(len(tracklets), int)
    begin = 0
    while begin < len(tracklets):
        firsts = tracklets.head.frame
        decided = int(np.searchsorted(firsts, firsts[min(begin + _WINDOW, len(firsts)) - 1], side="right"))
        horizon = firsts[decided - 1] + _LOOK_AHEAD_S * frames_per_second(scene)
        end = min(int(np.searchsorted(firsts, horizon, side="right")), decided + 4 * _WINDOW)
        decided = end if end == len(tracklets) else decided
        count, on_link = _solve_window(tracklets, links, evidence, scene, slice(begin, end), flow, arriving)
        own = slice(*np.searchsorted(links.tail, [begin, decided]))
        flow.count[begin:decided] = count[: decided - begin]
        flow.on_link[own] = on_link[: own.stop - own.start]
        np.add.at(arriving, links.head[own], flow.on_link[own])
        begin = decided
    return flow


def _solve_window(
    tracklets: Tracklets,
    links: Links,
    evidence: Evidence,
    scene: Scene,
    window: slice,
    past: Flow,
    arriving: Ints,
) -> tuple[Ints, Ints]:
    """Each tracklet is a way in and a way out, joined by unit arcs of rising cost."""
    size, network = window.stop - window.start, _Network()
    way_in, way_out = 2 + np.arange(size), 2 + size + np.arange(size)
    plenty = scene.objects or size + int(arriving[window].sum())
    units = [network.add(way_in, way_out, 1, evidence.first[window])]
    graded = min(_GRADED_UNITS, plenty, int(evidence.most[window].max()) + 3)
    units += [
        network.add(way_in, way_out, 1, evidence.further(present, window)) for present in range(1, graded)
    ]
    units.append(network.add(way_in, way_out, plenty, np.maximum(evidence.further(graded, window), 1e-3)))
    own = slice(*np.searchsorted(links.tail, [window.start, window.stop]))
    heads = np.where(links.head[own] < window.stop, links.head[own] - window.start + 2, _SINK)
    on_link = network.add(way_out[links.tail[own] - window.start], heads, plenty, links.cost[own])

    supplies = np.r_[0, 0, arriving[window], np.zeros(size, int)]
    if scene.objects:
        supplies = np.r_[supplies, _add_limbo(network, tracklets, links, scene, window, past, arriving)]
    else:
        network.add(_SOURCE, way_in, plenty, evidence.entry[window])
        network.add(way_out, _SINK, plenty, evidence.exit[window])
        network.add(_SINK, _SOURCE, plenty * _GRADED_UNITS, 0.0)
    supplies[_SINK] = -supplies.sum()
    flows = network.solve(supplies)
    return np.sum([flows[unit] for unit in units], axis=0), flows[on_link]


def _add_limbo(
    network: _Network,
    tracklets: Tracklets,
    links: Links,
    scene: Scene,
    window: slice,
    past: Flow,
    arriving: Ints,
) -> Ints:
    """With a known count, a chain of moments holds those who are not found. Returns its nodes' supplies."""
    size, objects = window.stop - window.start, scene.objects or 0
    starts, ends = tracklets.head.frame[window], tracklets.tail.frame[window] + 1
    moments = np.unique(np.r_[starts, ends])
    node = 2 + 2 * size + np.arange(len(moments))
    network.add(node[:-1], node[1:], objects, _LOST_PER_S * np.diff(moments) / frames_per_second(scene))
    network.add(node[-1], _SINK, objects, 0.0)
    fee_in, fee_out = _GETTING_LOST * (starts > scene.first_frame), _GETTING_LOST * (ends <= scene.last_frame)
    network.add(node[np.searchsorted(moments, starts)], 2 + np.arange(size), objects, fee_in)
    network.add(2 + size + np.arange(size), node[np.searchsorted(moments, ends)], objects, fee_out)

    # Those who get lost at the end of a tracklet that is already decided are free only from then on.
    recent = slice(max(0, window.start - 4 * _WINDOW), window.start)
    own = slice(*np.searchsorted(links.tail, [recent.start, recent.stop]))
    lost = past.count[recent].copy()
    np.subtract.at(lost, links.tail[own] - recent.start, past.on_link[own])
    free_at = np.searchsorted(moments, tracklets.tail.frame[recent] + 1).clip(0, len(moments) - 1)
    supplies = np.bincount(free_at, lost, len(moments)).astype(int)
    supplies[0] = objects - arriving[window.start :].sum() - supplies[1:].sum()
    return supplies
