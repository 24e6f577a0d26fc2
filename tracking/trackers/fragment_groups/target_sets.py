"""Target-set tracking (section 3.1): blobs are followed until they merge or split."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Bools, Ints, rows_by_label
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models import motion
from tracking.models.motion import MotionNoise
from tracking.solvers.assignment import assign_sparse
from tracking.solvers.graphs import components, one_to_one
from tracking.trackers.tracklets.entry_exit import entry_exit_costs
from tracking.trackers.tracklets.kalman import KalmanTracklets, find_tracklets, likely_links, touching

_FLICKER_S = 0.2
"""A piece may be missed for this long and still take part in a merge or a split."""
_MARGIN = 0.3
"""Of a box's longer side. The sliver on one side of a post does not touch the sliver on the other."""
_MOST_LINK_COST = 10.0


@dataclass(frozen=True)
class Event:
    """Target sets that become one, or the reverse."""

    whole: int
    parts: tuple[int, ...]
    is_merge: bool


@dataclass(frozen=True, eq=False)
class TargetSets:
    """The tracks, and what becomes of them."""

    tracks: KalmanTracklets
    arcs: Ints
    """Rows of a track and one that it passes pixels on to."""
    events: list[Event]
    count: int
    """The tracks, and after them the sets that exist only in a virtual frame."""


def follow_target_sets(blobs: Detections, scene: Scene, noise: MotionNoise, max_gap_s: float) -> TargetSets:
    """Track the blobs. A merge and a split in one frame become a merge, a virtual set, and then a split."""
    sure = find_tracklets(blobs, scene, noise)
    arcs = _successions(sure, blobs, scene, noise, max_gap_s)
    arcs = arcs[~_handed_over(arcs, sure, blobs, scene, noise)]
    plain = one_to_one(arcs)
    track = components(arcs[plain], len(sure))
    tracks, arcs = KalmanTracklets.of(track[sure.label], blobs, scene, noise), track[arcs[~plain]]
    meeting = components(arcs + np.array([0, len(tracks)]), 2 * len(tracks))[arcs[:, 0]]
    events, count = [], len(tracks)
    for rows in rows_by_label(meeting).values():
        before, after = (tuple(sorted(set(side))) for side in arcs[rows].T.tolist())
        if len(after) == 1:
            events.append(Event(after[0], before, is_merge=True))
        elif len(before) == 1:
            events.append(Event(before[0], after, is_merge=False))
        else:
            events += [Event(count, before, is_merge=True), Event(count, after, is_merge=False)]
            count += 1
    return TargetSets(tracks, arcs, events, count)


def _handed_over(
    arcs: Ints, sure: KalmanTracklets, blobs: Detections, scene: Scene, noise: MotionNoise
) -> Bools:
    """The plain successions at the border that are likelier one object leaving as another enters."""
    entry, exit = entry_exit_costs(sure, blobs, scene)
    earlier, later = arcs.T
    passing = exit[earlier] + entry[later]
    staying = motion.link_costs(sure.ahead[earlier], sure.behind[later], noise)
    return one_to_one(arcs) & (passing < _MOST_LINK_COST / 2) & (passing < staying)


def _successions(
    sure: KalmanTracklets, blobs: Detections, scene: Scene, noise: MotionNoise, max_gap_s: float
) -> Ints:
    """Ends and starts in each other's search regions. The surer kinds of succession are taken first."""
    ended, begun = np.zeros((2, len(sure)), bool)
    found = []

    def accept(arcs: Ints) -> None:
        found.append(arcs)
        ended[arcs[:, 0]] = begun[arcs[:, 1]] = True

    def loose(arcs: Ints) -> Bools:
        return np.c_[~ended[arcs[:, 0]], ~begun[arcs[:, 1]]]

    flicker = int(np.clip(_FLICKER_S * scene.fps, 2, 20))
    ends = np.c_[sure.last_row, sure.first_row]
    regions = [touching(sure, scene, flicker, margin)[0] for margin in (0, _MARGIN)]
    regions = [arcs[~blobs.is_one_object[ends[arcs, [0, 1]]].all(axis=1)] for arcs in regions]
    for arcs in regions:
        for rows in rows_by_label(sure.first_frame[arcs[:, 1]] - sure.last_frame[arcs[:, 0]]).values():
            accept(arcs[rows][loose(arcs[rows]).all(axis=1)])
    links, costs = likely_links(sure.ahead, sure.behind, max(max_gap_s, 1.5 / scene.fps), noise)
    entry, exit = entry_exit_costs(sure, blobs, scene)
    costs -= np.minimum(exit[links[:, 0]] + entry[links[:, 1]], _MOST_LINK_COST)
    accept(links[assign_sparse(links[:, 0], links[:, 1], costs * loose(links).all(axis=1))])
    for arcs in regions:
        accept(arcs[loose(arcs).any(axis=1)])
    return np.vstack(found)
