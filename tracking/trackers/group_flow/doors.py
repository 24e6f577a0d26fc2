"""Ways in and out in mid-picture, learnt from a first flow: a door, a nest hole, the far end of a road."""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Bools, Floats
from tracking.core.boxes import centres
from tracking.solvers.counts import Flow
from tracking.trackers.group_flow.constants import DOORS, ENTRIES
from tracking.trackers.group_flow.problem import FlowProblem

_MOST_PLACES = 200


def with_doors(problem: FlowProblem, flow: Flow) -> FlowProblem | None:
    """The problem with Eq. 4 as low at the doors as at the border. None if there is no door.

    A door is a place at which most objects that come near begin, end, or are carried on against their course.
    """
    tracklets, costs, links = problem.tracklets, problem.costs, problem.links
    starts, ends = centres(tracklets.first.box), centres(tracklets.last.box)
    odd_starts, odd_ends = _unexplained(problem, flow)
    odd = np.r_[starts[odd_starts], ends[odd_ends]]
    sizes = np.r_[tracklets.first.size[odd_starts], tracklets.last.size[odd_ends]]
    radii = DOORS.radius * np.maximum(sizes, np.median(tracklets.last.size[flow.count > 0]))
    at_start, at_end = np.zeros((2, len(tracklets)), bool)
    for place in range(0, len(odd), len(odd) // _MOST_PLACES + 1):
        odd_in, start_in, end_in = (_within(each, odd[place], radii[place]) for each in (odd, starts, ends))
        passes = flow.count @ (start_in != end_in) + flow.units @ (
            end_in[links.source] != start_in[links.target]
        )
        if odd_in.sum() >= max(DOORS.least_ends, DOORS.least_share * passes):
            at_start, at_end = at_start | start_in, at_end | end_in
    if not at_start.any() and not at_end.any():
        return None
    entry = np.where(at_start, np.minimum(costs.entry, ENTRIES.at_border), costs.entry)
    leaving = np.where(at_end, np.minimum(costs.exit, ENTRIES.at_border), costs.exit)
    return replace(problem, costs=replace(costs, entry=entry, exit=leaving))


def _unexplained(problem: FlowProblem, flow: Flow) -> tuple[Bools, Bools]:
    """The tracklets in which an object comes from nowhere, and those from which one goes nowhere."""
    tracklets, links = problem.tracklets, problem.links
    gaps = np.flatnonzero((flow.units > 0) & ~links.is_contact)
    before, after = tracklets.last.take(links.source[gaps]), tracklets.first.take(links.target[gaps])
    is_off_course = problem.motion.cost(before, after) > DOORS.off_course
    units = flow.units.copy()
    units[gaps[is_off_course & (after.frame - before.frame > DOORS.least_gap_s * problem.scene.fps + 1)]] = 0
    starts, ends = (
        (flow.count > np.bincount(own, units, len(tracklets))) & (cost > 2 * ENTRIES.at_border)
        for own, cost in ((links.target, problem.costs.entry), (links.source, problem.costs.exit))
    )
    return starts, ends


def _within(points: Floats, centre: Floats, radius: float) -> Bools:
    return ((points - centre) ** 2).sum(axis=1) < radius**2
