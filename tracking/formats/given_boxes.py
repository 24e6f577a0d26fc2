"""What reading a file as detections gives."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tracking.core.chunks import Chunk
from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.core.packing import pack, unpack
from tracking.core.timeline import Timeline
from tracking.formats.labels import NO_SIZE_PX, Labels


@dataclass(frozen=True, eq=False)
class GivenBoxes:
    """Another detector's boxes, and what the file says of the footage."""

    columns: dict[str, np.ndarray]
    """In order of frame: `frame`, `box` and `confidence`, and perhaps `class_scores` and `embedding`."""
    classes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    size: tuple[int, int] | None = None
    timeline: Timeline | None = None

    @classmethod
    def of(cls, labels: Labels) -> "GivenBoxes":
        """From labels that are settled."""
        if (scale := labels.facts.get("scale")) and scale.is_plan:
            raise InputError(f"{labels.name} is in {scale.unit}, and detections must be in pixels.")
        if len(labels) and (labels.box[:, 2:] <= 1).all() and labels.shape == "point":
            raise InputError(f"{labels.name} holds points, and detections need a width and a height.")
        labels = labels.select(labels.counted & (labels.box[:, 2:] > NO_SIZE_PX).all(axis=1))
        confidence = labels.more.get("confidence", np.ones(len(labels)))
        columns = {"frame": labels.frame.astype(np.int32), "box": labels.box, "confidence": confidence}
        kinds = np.full(len(labels), "") if labels.classes is None else labels.classes.astype(str)
        names = np.setdiff1d(kinds, [""])
        columns["class_scores"] = (kinds[:, None] == names).astype(np.float32)
        if labels.embedding is not None and len(labels):
            from tracking.descriptors.embedding import reduced

            columns["embedding"] = reduced(labels.embedding)
        order = np.argsort(labels.frame, kind="stable")
        columns = {name: values[order] for name, values in columns.items()}
        size, timeline = labels.facts.get("size"), labels.facts.get("timeline")
        return cls(columns, tuple(names.tolist()), labels.warnings, size, timeline)

    @classmethod
    def from_bytes(cls, data: bytes) -> "GivenBoxes":
        """The reverse of `to_bytes`."""
        columns, facts = unpack(data)
        return cls(columns, tuple(facts.get("classes", ())), tuple(facts.get("warnings", ())))

    def to_bytes(self) -> bytes:
        """The stored form, for a video that has its own size and timeline."""
        return pack(self.columns, {"classes": self.classes, "warnings": self.warnings})

    @property
    def boxes(self) -> Detections:
        """With their classes and warnings, and with any appearance vectors as their descriptors."""
        boxes = Detections.from_boxes(*(self.columns[name] for name in ("frame", "box", "confidence")))
        more: dict[str, Any] = {"classes": self.classes, "warnings": self.warnings}
        boxes = replace(boxes, class_scores=self.columns.get("class_scores", boxes.class_scores), **more)
        if "embedding" not in self.columns:
            return boxes
        from tracking.descriptors.embedding import stand_ins

        described = stand_ins(self.columns["embedding"])
        return Detections.from_chunks([Chunk(**boxes.columns(), **more, descriptors=described)])
