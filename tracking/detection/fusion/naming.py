"""Each track's class by the vote of its frames, and which tracks the classes rule out."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from tracking.core.boxes import centres, iou
from tracking.core.detection_rows import DetectionRows
from tracking.core.result import Result
from tracking.core.tracks import Tracks
from tracking.detection.neural.classes import DRIVEN, RIDDEN
from tracking.solvers.neighbours import overlapping_pairs

_OWN_IOU = 0.6
"""From here a detection is the track's own, and not a neighbour's or a group's."""
_LEAST_SUPPORT = 0.03
"""The share of a track's vote that some class must have. One chance box does not name a track."""
_RIDER_SHARE = 0.3
"""A rider is often seen without the cycle, and a walker seldom with one: this share of the vote is enough."""
_STILL = 0.3
"""In its own widths and heights: how far a box may wander that never moves."""
_SURE_OF_STILL = 0.9
"""The least median probability of something that never moves. Below are posters, bins and dummies."""


def with_classes(
    result: Result, detections: DetectionRows, wanted: Collection[str], drop_still: bool
) -> Result:
    """The result with classes, and with only the wanted classes if any are named. Ids stay consecutive.

    With `drop_still`, vehicles that never move are left out, and so is whatever is both still and unsure.
    """
    tracks = result.tracks
    classes = voted_classes(tracks, detections)
    dropped = {id for id in np.unique(tracks.id).tolist() if wanted and classes.get(id) not in wanted}
    notes = []
    if drop_still:
        still = _motionless(tracks, classes)
        parked = {id for id in still if classes[id] in DRIVEN | RIDDEN} - dropped
        dropped |= parked | {id for id, probability in still.items() if probability < _SURE_OF_STILL}
        if parked:
            notes.append(
                f"Left out as parked: {len(parked):,} vehicle{'s' * (len(parked) > 1)} that never moved."
            )
    kept = np.setdiff1d(tracks.id, list(dropped))
    new_id = {id: number for number, id in enumerate(kept.tolist(), 1)}
    tracks = tracks.select(np.isin(tracks.id, kept))
    return replace(
        result,
        tracks=replace(tracks, id=np.searchsorted(kept, tracks.id) + 1),
        classes={new_id[id]: name for id, name in classes.items() if id in new_id},
        doubts=tuple(
            replace(doubt, ids=tuple(new_id[id] for id in doubt.ids if id in new_id))
            for doubt in result.doubts
            if dropped.isdisjoint(doubt.ids[:2])
        ),
        warnings=(*result.warnings, *notes),
    )


def voted_classes(tracks: Tracks, detections: DetectionRows) -> dict[int, str]:
    """By id. A frame's vote weighs by its box's area, since a model tells classes best from near by."""
    if not detections.classes:
        return {}
    ids, track = np.unique(tracks.id, return_inverse=True)
    row, found = overlapping_pairs(tracks.frame, tracks.box, detections.frame, detections.box)
    is_own = iou(tracks.box[row], detections.box[found]) >= _OWN_IOU
    row, found = row[is_own], found[is_own]
    weight = detections.area[found] * detections.confidence[found]
    votes = np.zeros((len(ids), len(detections.classes)))
    np.add.at(votes, track[row], detections.class_scores[found] * weight[:, None])
    is_named = votes.sum(axis=1) > _LEAST_SUPPORT * np.bincount(track[row], weight, len(ids))
    names = np.array(detections.classes)
    is_cycle = np.isin(names, list(RIDDEN))
    rides = votes[:, is_cycle].sum(axis=1) > _RIDER_SHARE * votes.sum(axis=1)
    votes[np.ix_(rides, names == "person")] = 0
    return dict(zip(ids[is_named].tolist(), names[votes.argmax(axis=1)[is_named]].tolist(), strict=True))


def _motionless(tracks: Tracks, classes: Mapping[int, str]) -> dict[int, float]:
    """The median probability of each track that has a class and never moves, by id."""
    seen, still = tracks.select(~tracks.is_unseen), {}
    for id, rows in seen.rows_by_id().items():
        middle, size = centres(seen.box[rows]), np.median(seen.box[rows, 2:], axis=0)
        # Quantiles, since a box jumps for a moment when somebody passes in front.
        low, high = np.quantile(middle, [0.02, 0.98], axis=0)
        if id in classes and (high - low < _STILL * size).all():
            still[id] = float(np.median(seen.confidence[rows]))
    return still
