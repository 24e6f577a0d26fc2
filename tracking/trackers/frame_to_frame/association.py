"""Where each object is in the next frame: matched (section 2.2), merged or split (section 2.3)."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import areas, shared_areas
from tracking.models import motion
from tracking.models.motion import MotionNoise
from tracking.solvers.assignment import assign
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


def match(targets: Population, seen: Measurements, noise: MotionNoise) -> Ints:
    """The detection of each target in the matching of greatest similarity (Eq. 1 to 8), or -1."""
    distance, variance = motion.misses(targets.blob, seen.time_s, seen.box, noise)
    distance *= np.maximum(variance / max(_WIDEST_VARIANCE, variance.min(initial=np.inf)), 1)
    position = np.exp(-distance / 10) * (distance < _GATE)
    box_area = targets.blob["width"] * targets.blob["height"]
    size = np.exp(-((np.log((areas(seen.box) + 1e-6) / box_area[:, None]) / _SIZE_SPREAD) ** 2))
    similarity = position * size * similarity_of(targets.blob_histograms, seen.histograms)
    # A track that was missed, or has just begun, fits anything nearby, so it must not outbid a sure one.
    sureness = (variance.min(initial=np.inf) / variance) ** 0.25
    rows, columns = assign(-similarity * sureness * (similarity > _LEAST_SIMILARITY))
    place = np.full(len(targets.id), -1)
    place[rows] = columns
    return place


def overlaps(targets: Population, seen: Measurements) -> Floats:
    """The area that each target's predicted box shares with each detection, where that is enough to count."""
    expected = motion.predicted_boxes(targets.blob, seen.time_s - targets.blob["time_s"])[:, None]
    shared = shared_areas(expected, seen.box)
    return shared * (shared >= _COVER * np.minimum(areas(expected), areas(seen.box)))


def merge(targets: Population, place: Ints, overlap: Floats, seen: Measurements, fps: float) -> Ints:
    """Put each unmatched target that was just seen into the detection that overlaps it most.

    One that is not confirmed may take a detection that is free, but joins no group.
    """
    best = overlap.argmax(axis=1)
    recent = seen.time_s - targets.blob["time_s"] < max(2.5 / fps, _RECENT_S)
    wanted = (place < 0) & recent & overlap.any(axis=1)
    place = np.where(wanted & targets.confirmed, best, place)
    claims = np.bincount(np.where(wanted, best, place) + 1, minlength=len(seen.row) + 1)[1:]
    return np.where(wanted & (claims[best] == 1), best, place)


def split(objects: Population, place: Ints, overlap: Floats, seen: Measurements, noise: MotionNoise) -> Ints:
    """Share out each group's members among its own detection and the unclaimed ones that overlap it."""
    place = place.copy()
    free = unclaimed(place, seen)
    for row in np.unique(objects.row[(objects.company > 1) & (place >= 0) & overlap[:, free].any(axis=1)]):
        members = np.flatnonzero(objects.row == row)
        large = seen.area >= _LEAST_PART * objects.own_area[members].min()
        pieces = np.r_[place[members[0]], np.flatnonzero(free & large & (overlap[members[0]] > 0))]
        others = (place == pieces[0]) & (objects.row != row)
        room = seen.area[pieces] - objects.own_area[others].sum() * (pieces == pieces[0])
        place[members] = pieces[_identify(objects.select(members), pieces, room, seen, noise)]
        free[place[members]] = False
    return place


def unclaimed(place: Ints, seen: Measurements) -> Bools:
    """The detections that nobody is in."""
    return np.bincount(place + 1, minlength=len(seen.row) + 1)[1:] == 0


def _identify(
    members: Population, pieces: Ints, room: Floats, seen: Measurements, noise: MotionNoise
) -> Ints:
    """The piece of each member, by its frozen histograms and course. Area says how many a piece holds."""
    distance, _ = motion.misses(members.own, seen.time_s, seen.box[pieces], noise)
    costs = 3 * np.log1p(distance / 4) - _APPEARANCE_WEIGHT * np.log(
        similarity_of(members.own_histograms, seen.histograms[pieces])
    )
    rank = np.arange(len(members.id))[:, None]
    spare = room / members.own_area.mean() - 0.7 * rank + (rank == 0)
    seats = np.argsort(-spare, axis=None, kind="stable")[: len(members.id)] % len(pieces)
    return seats[linear_sum_assignment(costs[:, seats])[1]]
