"""OTVision's .ottrk tracks and .otdet detections: JSON, packed by bzip2, with frames from 1."""

import numpy as np

from tracking.core.tracks import State
from tracking.formats.documents import Json
from tracking.formats.hints import Hints
from tracking.formats.labels import NO_ID, Labels, confidences
from tracking.formats.recording import Recording


def read(document: Json, hints: Hints) -> Labels | None:
    """x and y are a box's corner, but its centre in version 1.0 of the detections' format."""
    content = document.value
    if not isinstance(content, dict) or "otdet_version" not in content.get("metadata", ()):
        return None
    facts, data = content["metadata"], content["data"]
    boxes = data.get("detections")
    if boxes is None:
        boxes = [box | {"frame": frame} for frame, each in data.items() for box in each["detections"]]
    rows = [
        (number, box["frame"], box.get("track-id", NO_ID), box["x"], box["y"], box["w"], box["h"])
        for number, box in enumerate(boxes, 1)
    ]
    table = np.array(rows, float).reshape(-1, 7)
    if str(facts["otdet_version"]) == "1.0":
        table[:, 3:5] -= table[:, 5:] / 2
    video = facts["video"]
    is_filled = np.array([box.get("interpolated-detection", False) for box in boxes], bool)
    return Labels.from_rows(
        document.name,
        "otvision",
        table,
        more={
            "confidence": confidences([box["confidence"] for box in boxes]),
            "state": np.where(is_filled, State.INTERPOLATED, State.OBSERVED),
        },
        classes=np.array([str(box["class"] or "") for box in boxes], object),
        unit="fraction" if facts.get("detection", {}).get("normalized_bbox") else "px",
        recording=Recording.at_rate(
            float(video.get("actual_fps") or video["recorded_fps"]),
            int(float(video.get("number_of_frames", 0))),
        ),
        counts="detection",
        facts={"size": (int(video["width"]), int(video["height"]))},
    )
