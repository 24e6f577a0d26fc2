"""The links, merges and splits worth considering, and what each costs."""

from itertools import combinations

import numpy as np

from tracking.core.arrays import Floats, Ints, rows_by_label
from tracking.core.scene import Scene
from tracking.descriptors import covariance
from tracking.models import motion
from tracking.models.motion import FilterStates
from tracking.solvers.graphs import components
from tracking.trackers.merge_split.appearance import moments_of
from tracking.trackers.merge_split.matching import Events
from tracking.trackers.merge_split.problem import MatchingProblem
from tracking.trackers.tracklets.kalman import KalmanTracklets, likely_links, touching

_COVER = 0.4
"""Eq. 24's alpha, of each part's own area. Few parts cover half of the merged box, as the paper asks."""
_EVENT_S = 0.1
_MOST_PARTS = 4
"""Every subset of this many parts is an event; of more parts, only the whole set."""
_PER_ARC = 1.0
"""The prior cost of each arc of an event beyond the first."""
_FAR_WORSE, _FAR_FETCHED = 5.0, 14.0
"""In nats."""
_UNSEEN_S = 0.5
"""An object is seldom missed for longer."""


def propose(problem: MatchingProblem, max_gap_s: Floats | float, merges: bool) -> Events:
    """Each tracklet's likeliest links, and with `merges` the events among the tracklets that it touches."""
    tracklets, scene = problem.tracklets, problem.scene
    links = _plausible(
        *likely_links(
            tracklets.ahead, tracklets.behind, np.maximum(max_gap_s, 1.5 / scene.fps), problem.noise
        )
    )
    events = _group_events(tracklets, scene) if merges else []
    # The polynomial matching writes a merge of two as a link of either part.
    links = np.unique(np.vstack([links, *(event for event in events if len(event) == 2)]), axis=0)
    arcs = np.vstack([links, *events])
    event = np.repeat(np.arange(len(links) + len(events)), [1] * len(links) + list(map(len, events)))
    costs = _event_costs(arcs, event, problem) if len(arcs) else np.zeros(0)
    return Events(problem.entry, problem.exit, problem.false_alarm, arcs, event, costs)


def _plausible(links: Ints, costs: Floats) -> Ints:
    """The links that are not far worse than another of the same end or start.

    Far-fetched links are never chosen, but they tie a whole video into one problem.
    """
    best = np.full((links.max(initial=0) + 1, 2), np.inf)
    for side in (0, 1):
        np.minimum.at(best[:, side], links[:, side], costs)
    return links[(costs < best[links, [0, 1]].max(axis=1) + _FAR_WORSE) & (costs < _FAR_FETCHED)]


def _group_events(tracklets: KalmanTracklets, scene: Scene) -> list[Ints]:
    """The arcs of each merge, each split, and each tangle in which both happen in one frame."""
    arcs, shares = touching(tracklets, scene, int(np.clip(_EVENT_S * scene.fps, 2, 20)))
    events = []
    for side in (0, 1):
        covered = np.flatnonzero(shares[:, side] >= _COVER)
        for parts in _crowds(arcs[covered, 1 - side]):
            events += _subsets(arcs[covered[parts]], side, tracklets)
    at_once = arcs[tracklets.first_frame[arcs[:, 1]] == tracklets.last_frame[arcs[:, 0]] + 1]
    tangle = components(at_once + np.array([0, len(tracklets)]), 2 * len(tracklets))
    known = {event.tobytes() for event in events}
    tangles = (at_once[members] for members in _crowds(tangle[at_once[:, 0]]))
    return events + [event for event in tangles if event.tobytes() not in known]


def _event_costs(arcs: Ints, event: Ints, problem: MatchingProblem) -> Floats:
    """Eq. 23 between all that an event's arcs leave, taken as one, and all that they reach."""
    tracklets, scene = problem.tracklets, problem.scene
    moments = moments_of(tracklets.label, len(tracklets), problem.detections)
    signatures = covariance.signatures(moments)
    per_frame = moments / tracklets.length[:, None]
    ahead, seen_before = _jointly(event, arcs[:, 0], tracklets.ahead, per_frame, signatures)
    behind, seen_after = _jointly(event, arcs[:, 1], tracklets.behind, per_frame, signatures)
    starts = np.flatnonzero(np.diff(event, prepend=-1))
    unseen_s = (tracklets.first_frame[arcs[:, 1]] - tracklets.last_frame[arcs[:, 0]] - 1) / scene.fps
    prior = np.add.reduceat(_PER_ARC + 2 * np.log1p(unseen_s / _UNSEEN_S), starts) - _PER_ARC
    return (
        motion.link_costs(ahead, behind, problem.noise)
        + problem.appearance.cost(seen_before, seen_after) / 2
        + prior
    )


def _crowds(labels: Ints) -> list[Ints]:
    """The rows of each label that has several."""
    rows = np.flatnonzero(np.bincount(labels)[labels] > 1)
    return [rows[members] for members in rows_by_label(labels[rows]).values()]


def _subsets(arcs: Ints, side: int, tracklets: KalmanTracklets) -> list[Ints]:
    """The choices among one blob's parts. Parts of one blob are there at the same time."""
    first, last = tracklets.first_frame[arcs[:, side]].tolist(), tracklets.last_frame[arcs[:, side]].tolist()
    sizes = range(2, len(arcs) + 1) if len(arcs) <= _MOST_PARTS else [len(arcs)]
    choices = (list(parts) for size in sizes for parts in combinations(range(len(arcs)), size))
    return [arcs[parts] for parts in choices if max(first[i] for i in parts) <= min(last[i] for i in parts)]


def _jointly(
    event: Ints, tracklet: Ints, states: FilterStates, moments: Floats, signatures: Floats
) -> tuple[FilterStates, Floats]:
    """The filter and the signature of each event's tracklets on one side."""
    event, tracklet = np.divmod(np.unique(event * len(states) + tracklet), len(states))
    starts = np.flatnonzero(np.diff(event, prepend=-1))
    sizes = np.bincount(event)
    joint = signatures[tracklet[starts]]
    if (several := sizes > 1).any():
        sums = np.add.reduceat(moments[tracklet[several[event]]], np.cumsum(sizes[several]) - sizes[several])
        joint[several] = covariance.signatures(sums)
    return motion.joint_states(states[tracklet], starts), joint
