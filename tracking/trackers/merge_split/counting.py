"""How many objects each tracklet holds (section 3), as a min-cost flow through the track graph."""

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.models import size
from tracking.solvers.counts import Flow, cheapest_counts, covering_counts
from tracking.solvers.graphs import components, one_to_one
from tracking.trackers.merge_split.matching import Matching
from tracking.trackers.merge_split.problem import MatchingProblem

_FIRST_OBJECT = 0.4
"""A blob smaller than this share of one object is rather a fragment."""
_SECOND_OBJECT = 1.6
_FURTHER_OBJECT = 0.85
"""The area that each further member adds to a group, whose members overlap."""
_LARGEST_GROUP = 50
_TOLERANCE = 0.25
_TOO_SMALL = 0.3
"""Objects in a blob hide each other, so too little area costs at most this share of what too much does."""


def count_fewest(matching: Matching, problem: MatchingProblem) -> Flow:
    """Eq. 19: every arc, entry and exit carries an object; more go through large, short tracklets."""
    tracklets = problem.tracklets
    lightness = tracklets.length / np.maximum(tracklets.mean(problem.detections.area), 1)
    return covering_counts(matching.arcs, matching.real, lightness)


def count_by_size(matching: Matching, problem: MatchingProblem) -> Flow:
    """The counts that best explain the tracklets' areas.

    Eq. 19 takes a person cut in two by a post for two, all the way to the border. Here an arc may stay
    empty, and an object may enter or leave at any tracklet for the usual price.
    """
    tracklets, scene = problem.tracklets, problem.scene
    chain = components(matching.arcs[one_to_one(matching.arcs)], len(tracklets))
    relative_area = size.with_small_kinds(
        problem.relative_area, np.bincount(chain, tracklets.travel).astype(float)[chain]
    )
    weight = tracklets.samples(scene.fps)
    too_small = np.where(problem.detections.may_be_group[tracklets.first_row], _TOO_SMALL, 1.0)

    def unit_cost(tracklet: Ints, rank: Ints) -> Floats:
        needed = np.where(rank == 1, _FIRST_OBJECT, _SECOND_OBJECT + (rank - 2) * _FURTHER_OBJECT)
        lack = (needed - relative_area[tracklet]) / _TOLERANCE
        return weight[tracklet] * np.clip(lack, -1, too_small[tracklet])

    most = _most_objects(matching, scene.objects or _LARGEST_GROUP)
    return cheapest_counts(matching.arcs, most, unit_cost, problem.entry, problem.exit)


def _most_objects(matching: Matching, limit: int) -> Ints:
    """How many objects were seen to come together in each tracklet, or to part from it.

    Size alone is no evidence of a group: a bus is one object.
    """
    most, arcs = np.ones(len(matching.real), int), matching.arcs
    for in_order in (arcs[np.argsort(arcs[:, 1])], arcs[np.argsort(-arcs[:, 0]), ::-1]):
        gathered = [0] * len(most)
        for source, target in in_order.tolist():
            gathered[target] = min(limit, gathered[target] + max(gathered[source], 1))
        most = np.maximum(most, gathered)
    return most * matching.real
