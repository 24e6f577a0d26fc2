"""Fragment, object or group, and which tracks are one object's (section 3.3)."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations

import numpy as np

from tracking.core.arrays import Ints
from tracking.solvers.graphs import components
from tracking.trackers.fragment_groups.inference_graph import InferenceGraph
from tracking.trackers.fragment_groups.target_sets import Event

MOST_PARTS = 16
"""A blob of more parts is taken for a group, untested."""

Apart = Callable[[int, int], bool]


class Label(IntEnum):
    """What a target set is."""

    FRAGMENT = 0
    OBJECT = 1
    GROUP = 2
    FRAGMENT_OF_GROUP = 3


@dataclass(frozen=True, eq=False)
class SetLabels:
    """One row per target set."""

    label: Ints
    stitched: Ints
    """The paper's sID: an object shares it with its fragments."""


def label_sets(graph: InferenceGraph, events: list[Event], apart: Apart) -> SetLabels:
    """Give every set one label, by the first of these that holds.

    A group has two parts that move apart, or a group for a part. A fragment is part of what is no group.
    A fragment of a group was never seen to move apart from its siblings. Anything else is an object.
    Decisions are passed up hard, since the product in Eq. 4 makes a group of every deep vertex.
    """
    vertex = graph.vertex
    is_group, is_distinct, is_part = np.zeros((3, len(graph)), bool)
    for event in events:
        if len(event.parts) > MOST_PARTS:
            distinct = list(event.parts)
        else:
            distinct = [part for pair in combinations(event.parts, 2) if apart(*pair) for part in pair]
        is_distinct[vertex[distinct]] = True
        is_group[vertex[event.whole]] |= bool(distinct)
    for parent, children in graph.bottom_up():
        is_group[parent] |= is_group[children].any()
    is_part[graph.edges[:, 1]] = True
    is_fragment = np.isin(np.arange(len(graph)), graph.edges[~is_group[graph.edges[:, 0]], 1])
    kinds = [Label.GROUP, Label.FRAGMENT, Label.FRAGMENT_OF_GROUP]
    label = np.select([is_group, is_fragment, is_part & ~is_distinct], kinds, Label.OBJECT)
    within_objects = [event for event in events if not is_group[vertex[event.whole]]]
    return SetLabels(label[vertex], components(_stitches(within_objects, apart), len(vertex)))


def _stitches(events: list[Event], apart: Apart) -> Ints:
    """Rows of a whole and a part that are one object.

    A fragment that leaves one whole and joins another puts both under a virtual root. If that root
    fails the test, the fragment has changed hands, and it stays with the first.
    """
    origin = {part: event for event in events if not event.is_merge for part in event.parts}

    def changes_hands(part: int, merge: Event) -> bool:
        left_behind = set(origin[part].parts) - set(merge.parts) if part in origin else ()
        return any(apart(sibling, merge.whole) for sibling in left_behind)

    stitches = [
        (event.whole, part)
        for event in events
        for part in event.parts
        if not (event.is_merge and changes_hands(part, event))
    ]
    return np.array(stitches, int).reshape(-1, 2)
