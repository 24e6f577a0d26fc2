"""The inference graph (section 3.2): which target sets are part of which."""

from collections import defaultdict
from dataclasses import dataclass
from graphlib import TopologicalSorter

import numpy as np

from tracking.core.arrays import Ints
from tracking.solvers.graphs import components
from tracking.trackers.fragment_groups.target_sets import Event

_MOST_UNITS = 32
"""A set of more units is not compared with others, which keeps a tangled crowd in linear time."""


@dataclass(frozen=True, eq=False)
class InferenceGraph:
    """A directed acyclic graph whose vertices are classes of equivalent target sets."""

    vertex: Ints
    """Of each target set."""
    edges: Ints
    """Rows of a vertex and one of its subsets."""

    def __len__(self) -> int:
        return int(self.vertex.max()) + 1

    def bottom_up(self) -> list[tuple[int, list[int]]]:
        """Every vertex with its children, after those children."""
        children: dict[int, list[int]] = {vertex: [] for vertex in range(len(self))}
        for parent, child in self.edges.tolist():
            children[parent].append(child)
        return [(vertex, children[vertex]) for vertex in TopologicalSorter(children).static_order()]


def build_graph(events: list[Event], count: int) -> InferenceGraph:
    """G1 from the events, with an edge for every inclusion that they imply.

    Sets that include each other are equivalent, so the strong components are the vertices of G2 and G.
    """
    direct = [(event.whole, part) for event in events for part in event.parts]
    edges = np.array(direct + _inclusions(events), int).reshape(-1, 2)
    vertex = components(edges, count, strong=True)
    edges = np.unique(vertex[edges], axis=0)
    return InferenceGraph(vertex, edges[edges[:, 0] != edges[:, 1]])


def _inclusions(events: list[Event]) -> list[tuple[int, int]]:
    """Pairs of sets of which the first has all the units of the second.

    Units are the leaves of G1. A set that both merged and split is made of units in two ways.
    """
    made_by = {(event.whole, event.is_merge): event for event in events}
    below = {key: [(part, key[1]) for part in event.parts] for key, event in made_by.items()}
    units: dict[tuple[int, bool], frozenset[int]] = {}
    for key in TopologicalSorter(below).static_order():
        own = frozenset().union(*(units[part] for part in below.get(key, ())))
        units[key] = own if 0 < len(own) <= _MOST_UNITS else frozenset(key[:1])
    holders = defaultdict(list)
    for key in made_by:
        for unit in units[key]:
            holders[unit].append(key)
    return [
        (other[0], key[0])
        for key in made_by
        for other in holders[min(units[key])]
        if other[0] != key[0] and units[key] <= units[other]
    ]
