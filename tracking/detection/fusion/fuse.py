"""Fusion: a pure function of two tables. One source leads, and the other makes up for what it lacks."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import areas, iou, shared_areas
from tracking.core.detection_rows import MANY, DetectionRows, box_columns
from tracking.core.detections import Detections
from tracking.detection.neural.classes import DRIVEN, RIDDEN
from tracking.solvers.neighbours import overlapping_pairs


@dataclass(frozen=True)
class _Fusion:
    least_probability: float = 0.1
    """Weaker boxes are dropped. Those just above can continue a track, though they cannot start one."""
    sure: float = 0.8
    """From here a box counts the objects in a blob, or stands in for one. Lower lets doubles count."""
    same_iou: float = 0.5
    """From here a box and a blob are one object's."""
    naming_iou: float = 0.25
    """From here a box gives a blob its class. A shadow can treble a blob's bounds."""
    inside: float = 0.7
    """The share of a box that lies in a blob which holds its object, and the other way round."""
    uncovered: float = 0.3
    """Blobs cover less than this share of the box of an object that stands in the background."""
    confirmed_odds: float = 3.0
    """The factor on the odds of a box that has a blob."""
    lone_blob: float = 0.25
    """The probability of a blob that no box claims, where boxes lead: enough to carry a track on."""


_FUSION = _Fusion()


class _Overlaps(NamedTuple):
    """The pairs of a box and a blob that overlap in a frame. All have shape (pairs,)."""

    box: Ints
    blob: Ints
    iou: Floats
    of_box: Floats
    of_blob: Floats
    """The share of the box's area, and of the blob's bounds, that lies in both."""

    @classmethod
    def of(cls, boxes: DetectionRows, blobs: DetectionRows) -> "_Overlaps":
        box, blob = overlapping_pairs(boxes.frame, boxes.box, blobs.frame, blobs.box)
        a, b = boxes.box[box], blobs.box[blob]
        return cls(box, blob, iou(a, b), shared_areas(a, b) / areas(a), shared_areas(a, b) / areas(b))


def fuse(boxes: Detections, blobs: Detections | None, blobs_lead: bool) -> Detections:
    """One table from a model's boxes, whose confidence is calibrated, and the blobs if there are any."""
    if blobs is not None:
        return _led_by_blobs(boxes, blobs) if blobs_lead else _led_by_boxes(boxes, blobs)
    return boxes.select(boxes.confidence >= _FUSION.least_probability)


def _led_by_blobs(boxes: Detections, blobs: Detections) -> Detections:
    """Each blob with its class and a lower bound on its objects, and a box for whatever has no blob."""
    pairs = _Overlaps.of(boxes, blobs)
    is_sure = boxes.confidence >= _FUSION.sure
    scores = np.zeros((len(blobs), len(boxes.classes)), np.float32)
    weight = boxes.confidence[pairs.box] * pairs.iou * (pairs.iou >= _FUSION.naming_iou)
    np.add.at(scores, pairs.blob, boxes.class_scores[pairs.box] * weight[:, None])
    scores /= np.maximum(scores.sum(axis=1, keepdims=True), 1)
    held = np.bincount(pairs.blob, is_sure[pairs.box] & (pairs.of_box >= _FUSION.inside), len(blobs))
    least = np.where(held > 1, np.minimum(held, MANY), blobs.least_objects).astype(np.uint8)
    # A vehicle in the background is parked, and would only mislead the tracker about sizes.
    is_vehicle = boxes.class_scores[:, np.isin(boxes.classes, [*DRIVEN, *RIDDEN])].any(axis=1)
    stands = is_sure & ~is_vehicle & (np.bincount(pairs.box, pairs.of_box, len(boxes)) < _FUSION.uncovered)
    is_part = np.bincount(pairs.blob, stands[pairs.box] & (pairs.of_blob >= _FUSION.inside), len(blobs)) > 0
    named = replace(blobs, classes=boxes.classes, class_scores=scores, least_objects=least)
    return Detections.joined([named.select(~is_part), boxes.select(stands)])


def _led_by_boxes(boxes: Detections, blobs: Detections) -> Detections:
    """Each box, the surer for having a blob, and as a weak box each blob that the model missed."""
    pairs = _Overlaps.of(boxes, blobs)
    has_blob = np.bincount(pairs.box, pairs.iou >= _FUSION.same_iou, len(boxes)) > 0
    odds = np.where(has_blob, _FUSION.confirmed_odds, 1) * boxes.confidence
    boxes = replace(boxes, confidence=(odds / (odds + 1 - boxes.confidence)).astype(np.float32))
    is_kept = boxes.confidence >= _FUSION.least_probability
    is_claim = is_kept[pairs.box] & (np.maximum(pairs.of_box, pairs.of_blob) >= _FUSION.uncovered)
    lone = blobs.select(np.bincount(pairs.blob, is_claim, len(blobs)) == 0)
    weak = _FUSION.lone_blob * lone.confidence
    lone = replace(lone, confidence=weak, area=areas(lone.box), **box_columns(len(lone)))
    return Detections.joined([boxes.select(is_kept), lone])
