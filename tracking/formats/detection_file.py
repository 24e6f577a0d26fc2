"""What reading a file as detections gives."""

from dataclasses import dataclass, replace

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.core.timeline import Timeline
from tracking.formats.labels import Labels


@dataclass(frozen=True, eq=False)
class DetectionFile:
    """Another detector's boxes with their classes and warnings, and what the file says of the footage."""

    boxes: Detections
    embedding: Floats | None = None
    """The detector's appearance vector for each box, shape (boxes, any)."""
    size: tuple[int, int] | None = None
    timeline: Timeline | None = None

    @classmethod
    def of(cls, labels: Labels) -> "DetectionFile":
        """From labels that are settled."""
        if (scale := labels.facts.get("scale")) and scale.is_plan:
            raise InputError(f"{labels.name} is in {scale.unit}, and detections must be in pixels.")
        if len(labels) and (labels.box[:, 2:] <= 1).all() and labels.shape == "point":
            raise InputError(f"{labels.name} holds points, and detections need a width and a height.")
        labels = labels.select(labels.counted)
        order = np.argsort(labels.frame, kind="stable")
        boxes = Detections.from_boxes(
            labels.frame.astype(np.int32), labels.box, labels.more.get("confidence")
        )
        if labels.classes is not None:
            kinds = labels.classes[order].astype(str)
            names = np.setdiff1d(kinds, [""])
            boxes = replace(
                boxes, classes=tuple(names.tolist()), class_scores=np.float32(kinds[:, None] == names)
            )
        embedding = None if labels.embedding is None else labels.embedding[order]
        size, timeline = labels.facts.get("size"), labels.facts.get("timeline")
        return cls(replace(boxes, warnings=labels.warnings), embedding, size, timeline)
