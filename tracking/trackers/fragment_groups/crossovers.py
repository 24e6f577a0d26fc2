"""Whole object tracks (section 3.4): stitched tracks, matched across the groups between them."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models import motion, size
from tracking.models.motion import MotionNoise
from tracking.solvers.counts import Flow, cheapest_counts
from tracking.solvers.routing import split_into_paths
from tracking.trackers.fragment_groups.blobs import fused
from tracking.trackers.fragment_groups.labelling import Label, SetLabels
from tracking.trackers.fragment_groups.target_sets import TargetSets
from tracking.trackers.ghosts import travels
from tracking.trackers.tracklets.entry_exit import entry_exit_costs
from tracking.trackers.tracklets.kalman import KalmanTracklets

_SPECK = 0.25
"""What has less of the usual area, and goes nowhere, is noise."""
_LARGEST_GROUP = 12
_SECOND_MEMBER, _IN_GROUP, _IN_OBJECT = -0.3, 0.2, 1.0
"""Per sample, the cost of a group's second object, of any further one, and of a stowaway in an object."""
_ROOM_FOR_TWO = 1.3
"""A smaller group is not sure to hold two: one wrong test labels every set that is equivalent to it."""


@dataclass(frozen=True, eq=False)
class Stitched:
    """Tracks of objects with their fragments, and of groups, with one box in each frame."""

    boxes: Detections
    tracks: KalmanTracklets
    of_set: Ints
    """The stitched track of each target-set track."""
    label: Ints
    relative_area: Floats
    arcs: Ints


def stitch(
    sets: TargetSets,
    labelling: SetLabels,
    blobs: Detections,
    relative_area: Floats,
    scene: Scene,
    noise: MotionNoise,
) -> Stitched:
    """Join the tracks of each sID. `relative_area` is each blob's area in objects."""
    real = len(sets.tracks)
    of_set = np.unique(labelling.stitched[:real], return_inverse=True)[1]
    count = of_set.max() + 1
    keys, box_of_blob = np.unique(
        blobs.frame.astype(np.int64) * count + of_set[sets.tracks.label], return_inverse=True
    )
    boxes = fused(blobs, box_of_blob)
    tracks = KalmanTracklets.of(keys % count, boxes, scene, noise)
    label = np.full(count, Label.OBJECT)
    np.maximum.at(label, of_set, labelling.label[:real])
    arcs = np.unique(of_set[sets.arcs], axis=0)
    onwards = (arcs[:, 0] < arcs[:, 1]) & (tracks.last_frame[arcs[:, 0]] < tracks.last_frame[arcs[:, 1]])
    return Stitched(
        boxes,
        tracks,
        of_set,
        label,
        tracks.mean(np.bincount(box_of_blob, relative_area).astype(float)),
        arcs[onwards],
    )


def count_members(stitched: Stitched, scene: Scene, still_s: float | None) -> Flow:
    """How many objects each stitched track holds.

    The paper matches only where n objects go into a group and n come out. A flow that follows the labels
    as far as it can also covers those who enter or leave in company, and a label that is wrong.
    """
    tracks = stitched.tracks
    samples = tracks.samples(scene.fps)
    first_member = 2 * np.clip(
        1 - size.with_small_kinds(stitched.relative_area, tracks.travel) / _SPECK, -1, 1
    )
    is_roomy = (stitched.label == Label.GROUP) & (stitched.relative_area > _ROOM_FOR_TWO)
    may_hold_more = np.where(stitched.label == Label.OBJECT, _IN_OBJECT, _IN_GROUP)

    def unit_cost(track: Ints, rank: Ints) -> Floats:
        further = np.where((rank == 2) & is_roomy[track], _SECOND_MEMBER, may_hold_more[track])
        return samples[track] * np.where(
            rank == 1, first_member[track], np.maximum(further, first_member[track])
        )

    most = np.where(_stands_still(stitched, scene, still_s), 0, scene.objects or _LARGEST_GROUP)
    return cheapest_counts(stitched.arcs, most, unit_cost, *entry_exit_costs(tracks, stitched.boxes, scene))


def match_crossovers(flow: Flow, stitched: Stitched, noise: MotionNoise) -> tuple[list[list[int]], bool]:
    """Each object's stitched tracks, by Kalman prediction; and whether all groups could be weighed whole."""
    ahead, behind = stitched.tracks.ahead, stitched.tracks.behind
    return split_into_paths(flow, lambda a, b: motion.crossing_costs(ahead[a], behind[b], noise))


def _stands_still(stitched: Stitched, scene: Scene, still_s: float | None) -> Bools:
    tracks = stitched.tracks
    if still_s is None:
        return np.zeros(len(tracks), bool)
    lasting = tracks.last_frame - tracks.first_frame + 1 >= still_s * scene.fps
    return lasting & ~travels(stitched.boxes.box, tracks.label)
