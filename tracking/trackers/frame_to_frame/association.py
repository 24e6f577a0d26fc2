"""Where each object is in the next frame: matched (section 2.2), merged or split (section 2.3)."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import areas, around, centres, shared_areas
from tracking.models import motion
from tracking.models.motion import MotionNoise
from tracking.solvers.assignment import assign_sparse
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.frame_to_frame.measurements import Measurements, similarity_of
from tracking.trackers.frame_to_frame.population import Population

_GATE = 25.0
"""In variances of the prediction."""
_WIDEST_VARIANCE = 0.25
"""In sizes squared. A lost track's gate stops growing here."""
_SIZE_SPREAD = 0.7
"""Of the logarithm of a box's area."""
_LEAST_SIMILARITY = 0.02
_COVER = 0.3
"""The share of the smaller box that a merge or a split must overlap."""
_RECENT_S = 0.2
_LEAST_PART = 0.35
"""A piece with less of a member's area is a fragment of the group, not that member."""
_APPEARANCE_WEIGHT = 15.0
"""Nats per unit of the logarithm of `similarity_of`."""


class Overlaps(NamedTuple):
    """The pairs of a predicted box and a detection that share enough to count, by rising shared area."""

    row: Ints
    """The target, named by its latest detection."""
    place: Ints
    """The detection in this frame."""


def match(targets: Population, seen: Measurements, noise: MotionNoise) -> Ints:
    """The detection of each target in the matching of greatest similarity (Eq. 1 to 8), or -1."""
    expected = motion.predicted_boxes(targets.blob, seen.time_s - targets.blob["time_s"])
    box_area = targets.blob["width"] * targets.blob["height"]
    variance = motion.misses(targets.blob, seen.time_s, expected.astype(np.float32), noise)[1]
    least = variance.min(initial=np.inf)
    held = np.minimum(variance, max(_WIDEST_VARIANCE, least))
    a, b = _pairs(around(centres(expected), 2 * np.sqrt(_GATE * held * box_area)[:, None].repeat(2, 1)), seen)
    distance = motion.misses(targets.blob[a], seen.time_s, seen.box[b], noise)[0] * (variance / held)[a]
    position = np.exp(-distance / 10) * (distance < _GATE)
    size = np.exp(-((np.log((areas(seen.box[b]) + 1e-6) / box_area[a]) / _SIZE_SPREAD) ** 2))
    similarity = position * size * similarity_of(targets.blob_histograms[a], seen.histograms[b])
    # A track that was missed, or has just begun, fits anything nearby, so it must not outbid a sure one.
    sureness = (least / variance[a]) ** 0.25
    taken = assign_sparse(a, b, -similarity * sureness * (similarity > _LEAST_SIMILARITY))
    place = np.full(len(targets.id), -1)
    place[a[taken]] = b[taken]
    return place


def overlaps(targets: Population, seen: Measurements) -> Overlaps:
    """Of each target's predicted box with the detections."""
    expected = motion.predicted_boxes(targets.blob, seen.time_s - targets.blob["time_s"])
    a, b = _pairs(expected, seen)
    shared = shared_areas(expected[a], seen.box[b])
    enough = np.flatnonzero(shared >= _COVER * np.minimum(areas(expected[a]), areas(seen.box[b])))
    enough = enough[np.argsort(shared[enough], kind="stable")]
    return Overlaps(targets.row[a[enough]], b[enough])


def merge(targets: Population, place: Ints, overlap: Overlaps, seen: Measurements, fps: float) -> Ints:
    """Put each unmatched target that was just seen into the detection that overlaps it most.

    One that is not confirmed may take a detection that is free, but joins no group.
    Targets are in order of row.
    """
    best = np.full(len(place), -1)
    best[np.searchsorted(targets.row, overlap.row)] = overlap.place
    recent = seen.time_s - targets.blob["time_s"] < max(2.5 / fps, _RECENT_S)
    wanted = (place < 0) & recent & (best >= 0)
    place = np.where(wanted & targets.confirmed, best, place)
    claims = np.bincount(np.where(wanted, best, place) + 1, minlength=len(seen.row) + 1)[1:]
    return np.where(wanted & (claims[best] == 1), best, place)


def split(
    objects: Population, place: Ints, overlap: Overlaps, seen: Measurements, noise: MotionNoise
) -> Ints:
    """Share out each group's members among its own detection and the unclaimed ones that overlap it."""
    place = place.copy()
    free = unclaimed(place, seen)
    for row in np.intersect1d(
        objects.row[(objects.company > 1) & (place >= 0)], overlap.row[free[overlap.place]]
    ):
        members, near = np.flatnonzero(objects.row == row), np.sort(overlap.place[overlap.row == row])
        large = seen.area[near] >= _LEAST_PART * objects.own_area[members].min()
        pieces = np.r_[place[members[0]], near[free[near] & large]]
        others = (place == pieces[0]) & (objects.row != row)
        room = seen.area[pieces] - objects.own_area[others].sum() * (pieces == pieces[0])
        place[members] = pieces[_identify(objects.select(members), pieces, room, seen, noise)]
        free[place[members]] = False
    return place


def _pairs(regions: Floats, seen: Measurements) -> tuple[Ints, Ints]:
    return overlapping_pairs(np.zeros(len(regions), int), regions, np.zeros(len(seen.row), int), seen.box)


def unclaimed(place: Ints, seen: Measurements) -> Bools:
    """The detections that nobody is in."""
    return np.bincount(place + 1, minlength=len(seen.row) + 1)[1:] == 0


def _identify(
    members: Population, pieces: Ints, room: Floats, seen: Measurements, noise: MotionNoise
) -> Ints:
    """The piece of each member, by its frozen histograms and course. Area says how many a piece holds."""
    a, b = np.indices((len(members.id), len(pieces))).reshape(2, -1)
    distance, _ = motion.misses(members.own[a], seen.time_s, seen.box[pieces[b]], noise)
    costs = 3 * np.log1p(distance / 4) - _APPEARANCE_WEIGHT * np.log(
        similarity_of(members.own_histograms[a], seen.histograms[pieces[b]])
    )
    costs = costs.reshape(-1, len(pieces))
    rank = np.arange(len(members.id))[:, None]
    spare = room / members.own_area.mean() - 0.7 * rank + (rank == 0)
    seats = np.argsort(-spare, axis=None, kind="stable")[: len(members.id)] % len(pieces)
    return seats[linear_sum_assignment(costs[:, seats])[1]]
