"""Who is who across groups (section 4), and whose the fragments are."""

import numpy as np

from tracking.core.arrays import Floats, Ints, rows_by_label
from tracking.descriptors import covariance
from tracking.models import motion
from tracking.solvers.counts import Flow
from tracking.solvers.graphs import components
from tracking.solvers.routing import split_into_paths
from tracking.trackers.merge_split.appearance import moments_of
from tracking.trackers.merge_split.problem import MatchingProblem
from tracking.trackers.tracklets.kalman import KalmanTracklets

_SAMPLES_TO_TRUST = 3.0
"""What is seen briefly between two groups is often half hidden, so its appearance counts for less."""
_STRAY_S = 0.5
"""A fragment that lasts longer must also return to the object that it came from."""


def identify(flow: Flow, problem: MatchingProblem) -> tuple[list[list[int]], bool]:
    """The tracklets of each object, and whether every group was small enough to be weighed whole.

    Eq. 22 compares the two tracklets next to a group. These are often a frame or two long, so we compare
    all that was seen of the objects since their last group and until their next.
    """
    detections, noise, appearance = problem.detections, problem.noise, problem.appearance
    run = flow.lone_runs()
    runs = KalmanTracklets.of(run[problem.tracklets.label], detections, problem.scene, noise)
    signatures = covariance.signatures(moments_of(runs.label, len(runs), detections))
    samples = runs.samples(problem.scene.fps)
    trust = samples / (samples + _SAMPLES_TO_TRUST)

    def cost(before: Ints, after: Ints) -> Floats:
        a, b = run[before], run[after]
        by_appearance = appearance.cost(signatures[a], signatures[b]) * np.minimum(trust[a], trust[b])
        return motion.crossing_costs(runs.ahead[a], runs.behind[b], noise) + by_appearance

    return split_into_paths(flow, cost)


def with_fragments(paths: list[list[int]], flow: Flow, problem: MatchingProblem) -> list[Ints]:
    """Each object's detections, with the empty tracklets that split off it or merge into it."""
    tracklets = problem.tracklets
    owner = np.full(len(tracklets), -1)
    for identity, path in enumerate(paths):
        owner[path] = identity
    owner[flow.count != 1] = -1
    empty = flow.count == 0
    piece = components(flow.arcs[empty[flow.arcs].all(axis=1)], len(tracklets))
    source, target = np.full((2, len(tracklets)), -1)
    for neighbour, (whole, part) in ((source, flow.arcs.T), (target, flow.arcs.T[::-1])):
        attached = empty[part] & (owner[whole] >= 0)
        neighbour[piece[part[attached]]] = owner[whole[attached]]
    brief = np.bincount(piece, tracklets.length, len(tracklets)) <= _STRAY_S * problem.scene.fps
    holder = np.where((source == target) | brief, np.maximum(source, target), -1)[piece]
    fragments = rows_by_label(np.where(empty, holder, -1))
    return [
        np.sort(
            np.concatenate([tracklets.rows[tracklet] for tracklet in (*path, *fragments.get(identity, ()))])
        )
        for identity, path in enumerate(paths)
    ]
