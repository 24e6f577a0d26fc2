"""Several boxes on one object, as from a detector that suppresses none, or only within each class."""

from dataclasses import replace

import numpy as np

from tracking.core.boxes import iou
from tracking.core.detections import Detections
from tracking.solvers.neighbours import overlapping_pairs

_COPY_IOU = 0.97
"""Two objects hardly ever overlap so."""
_TWIN_IOU = 0.8
"""In a crowd a few do. Two such boxes are one object if their classes differ."""
_MOST_TWINS = 0.2
"""If a greater share of the boxes have a twin, the detector suppressed nothing."""
_LOOSE_IOU = 0.5
_MOST_LOOSE_PAIRS = 0.6
"""So too with more loose pairs than this for each box. Objects that all go in twos would make 0.5."""
_SUPPRESSED_SHARE = 0.6
"""Then boxes are one object from this share of the usual duplicate's IoU. Lower loses neighbours."""


def without_duplicates(boxes: Detections) -> Detections:
    """Non-maximum suppression, as far as the boxes show that they need it.

    The surest box of each object stays, at the mean of all of that object's.
    """
    a, b = overlapping_pairs(boxes.frame, boxes.box, boxes.frame, boxes.box)
    rank = np.argsort(np.argsort(-boxes.confidence, kind="stable"))
    a, b = a[rank[a] < rank[b]], b[rank[a] < rank[b]]
    overlap = iou(boxes.box[a], boxes.box[b])
    is_twin = overlap >= _TWIN_IOU
    has_twins = len(np.union1d(a[is_twin], b[is_twin])) > _MOST_TWINS * len(boxes)
    if has_twins or np.count_nonzero(overlap >= _LOOSE_IOU) > _MOST_LOOSE_PAIRS * len(boxes):
        closest = np.zeros(len(boxes))
        np.maximum.at(closest, np.r_[a, b], np.r_[overlap, overlap])
        is_same = overlap >= _SUPPRESSED_SHARE * np.median(closest[closest >= _LOOSE_IOU])
    else:
        differ = (boxes.class_scores[a] != boxes.class_scores[b]).any(axis=1)
        is_same = (overlap >= _COPY_IOU) | (is_twin & differ)
    if not is_same.any():
        return boxes
    a, b, owner = a[is_same], b[is_same], np.arange(len(boxes))
    for surer, other in np.column_stack([a, b])[np.argsort(rank[a], kind="stable")].tolist():
        if owner[surer] == surer and owner[other] == other:
            owner[other] = surer
    sums = np.zeros((len(boxes), 4))
    np.add.at(sums, owner, boxes.box)
    counts = np.bincount(owner, minlength=len(boxes))
    return replace(boxes, box=(sums / counts.clip(1)[:, None]).astype(np.float32)).select(counts > 0)
