"""Things that drift without a course, as beads and cells do under a microscope.

They come and go anywhere, through the plane of focus or by dividing, and many never get far.
"""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.boxes import around, centres
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.ghosts import travels
from tracking.trackers.group_flow.constants import DRIFTERS
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.motion import MotionModel
from tracking.trackers.group_flow.routes import NOWHERE, Routes
from tracking.trackers.group_flow.tracklets import Endpoints, Tracklets


def are_drifters(tracklets: Tracklets, motion: MotionModel) -> bool:
    """Whether many blobs get somewhere, although their velocity says little about their next steps."""
    if tracklets.jitters.mean() > 0.5 or motion.persistence[:3].mean() > DRIFTERS.persistence:
        return False
    chain = tracklets.chain[tracklets.labels]
    is_lasting = np.bincount(chain) >= DRIFTERS.lasting_frames
    movers = travels(tracklets.detections.box, chain) & is_lasting
    return bool(movers.sum() >= max(DRIFTERS.least_movers, DRIFTERS.least_share * is_lasting.sum()))


def with_steps_priced(links: Links, tracklets: Tracklets, motion: MotionModel) -> Links:
    """Links between chains also pay Eq. 7 for the step of the centre, so that none hops to a neighbour."""
    step = motion.cost(tracklets.last.take(links.source), tracklets.first.take(links.target)).clip(0)
    between = tracklets.chain[links.source] != tracklets.chain[links.target]
    return replace(links, cost=links.cost + DRIFTERS.step_weight * between * step)


def cut_at_divisions(routes: Routes, tracklets: Tracklets) -> Routes:
    """End each mother's path where a daughter's begins beside it, so that both daughters get new ids.

    Blobs that break up also join again, so this is done only if such births far outnumber such deaths.
    """
    first, last = routes.ends()
    going = np.flatnonzero(routes.onward != NOWHERE)
    before, after = routes.tracklet[going], routes.tracklet[routes.onward[going]]
    breaks = tracklets.chain[before] != tracklets.chain[after]
    going, before, after = going[breaks], before[breaks], after[breaks]
    births = _beside(tracklets.first.take(routes.tracklet[first]), tracklets.last.take(before), -1)
    deaths = _beside(tracklets.last.take(routes.tracklet[last]), tracklets.first.take(after), 1)
    if len(births) < DRIFTERS.births_per_death * len(deaths):
        return routes
    onward = routes.onward.copy()
    onward[going[births]] = NOWHERE
    return Routes(routes.tracklet, onward)


def _beside(ends: Endpoints, others: Endpoints, lag: int) -> Ints:
    """For each end that has any, the nearest of the others within a body length, `lag` frames on."""
    gate = around(centres(ends.box), 2 * ends.box[:, 2:].max(axis=1, keepdims=True).repeat(2, axis=1))
    end, other = overlapping_pairs(ends.frame + lag, gate, others.frame, others.box)
    order = np.argsort(np.linalg.norm(centres(ends.box[end]) - centres(others.box[other]), axis=1))
    return other[order][np.unique(end[order], return_index=True)[1]]
