"""Likelihood parameters from a labelled video, as settings for other videos of its kind."""

import numpy as np

from tracking.core.arrays import Bools, Ints
from tracking.core.boxes import centres, iou
from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.solvers.assignment import assign_sparse
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.merge_split import learning as merge_split
from tracking.trackers.preparation import prepared
from tracking.trackers.sliding_window import learning as sliding_window

DESCRIPTORS = ("covariance", "outline")
_LEAST_LINKS = 50
_LEAST_OVERLAP = 0.2


def learn_settings(detections: Detections, scene: Scene, truth: Tracks) -> dict[str, dict[str, float]]:
    """The sections of the trackers that learn. Frames without a label are not looked at."""
    detections = prepared(detections, scene)
    detections = detections.select(np.isin(detections.frame, truth.frame))
    identity, is_false = _identify(detections, truth)
    seen = (identity * (scene.last_frame + 2) + detections.frame)[identity >= 0]
    if (links := np.isin(seen + 1, seen).sum()) < _LEAST_LINKS:
        raise InputError(
            f"Learning needs {_LEAST_LINKS} cases of a labelled object detected alone "
            f"in two frames in a row, and there are {links}. Label every frame of a longer stretch, "
            "and check that the labels are this video's."
        )
    sections = {
        "merge_split": merge_split.learn(detections, identity, is_false, scene),
        "sliding_window": sliding_window.learn(detections, identity, scene),
    }
    return {
        section: {name: float(f"{value:.4g}") for name, value in values.items()}
        for section, values in sections.items()
    }


def _identify(detections: Detections, truth: Tracks) -> tuple[Ints, Bools]:
    """Who is alone in each detection, from 0, or -1; and which detections touch no label.

    A label may be a point, so one whose centre is in a blob is that blob's, whatever their overlap.
    """
    row, label = overlapping_pairs(detections.frame, detections.box, truth.frame, truth.box)
    box = detections.box[row]
    overlap = iou(box, truth.box[label])
    is_within = (np.abs(centres(truth.box[label]) - centres(box)) <= box[:, 2:] / 2).all(axis=1)
    is_alone = is_within & (np.bincount(row, is_within)[row] == 1)
    possible = np.where(detections.may_be_group[row], is_alone, overlap >= _LEAST_OVERLAP)
    matched = assign_sparse(row, label, -overlap * possible)
    identity = np.full(len(detections), -1)
    identity[row[matched]] = np.unique(truth.id, return_inverse=True)[1][label[matched]]
    return identity, np.bincount(row, minlength=len(detections)) == 0
