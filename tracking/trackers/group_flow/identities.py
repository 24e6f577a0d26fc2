"""From counts to identities."""

import numpy as np

from tracking.core.progress import Progress, part_of
from tracking.solvers.counts import Flow
from tracking.trackers.group_flow.appearance import learn_appearance
from tracking.trackers.group_flow.constants import IDENTITIES
from tracking.trackers.group_flow.drifters import cut_at_divisions
from tracking.trackers.group_flow.handovers import cut_at_border
from tracking.trackers.group_flow.junctions import assign_at_junctions
from tracking.trackers.group_flow.problem import FlowProblem
from tracking.trackers.group_flow.reassociation import reassociate
from tracking.trackers.group_flow.routes import Choice, Routes, any_routes
from tracking.trackers.group_flow.transitions import transition_cost


def identify(
    problem: FlowProblem, flow: Flow, weight: float, progress: Progress
) -> tuple[Routes, list[Choice]]:
    """Split the flow into objects' paths, with the closest call at each junction.

    Junctions are decided twice: by an appearance model learnt from chains, and then by one learnt from
    the sure stretches of the first paths. `weight` is that of appearance against motion.
    """
    tracklets, links, scene = problem.tracklets, problem.links, problem.scene
    is_lone = flow.count == 1
    clarity = is_lone * problem.own_pixels
    appearance = learn_appearance(tracklets, problem.features, clarity)
    is_clear = np.where(tracklets.jitters, appearance.evidence[:, 0] > IDENTITIES.clear_box, is_lone)
    # A single frame shows no course, so a junction looks past it.
    is_clear &= tracklets.length > 1
    transition = transition_cost(tracklets, problem.motion)

    routes = any_routes(flow)
    if scene.objects:
        routes = reassociate(routes, tracklets, appearance, transition)
    sweeps = IDENTITIES.first_sweeps, part_of(progress, 0, 0.5)
    routes, choices = assign_at_junctions(routes, links, appearance, weight, transition, is_clear, *sweeps)
    if not scene.objects:
        routes = cut_at_border(routes, tracklets, appearance, transition, is_clear, scene)

    appearance = learn_appearance(
        tracklets, problem.features, clarity, routes.pseudo_labels(choices, len(tracklets))
    )
    sweeps = IDENTITIES.second_sweeps, part_of(progress, 0.5, 1)
    routes, choices = assign_at_junctions(routes, links, appearance, weight, transition, is_clear, *sweeps)
    return cut_at_divisions(routes, tracklets) if problem.drifts else routes, choices
