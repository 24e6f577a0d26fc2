"""The ONNX files that Ultralytics' tools write, from YOLOv5 on. Masks and key points are passed over."""

import ast
from functools import partial

import numpy as np

from tracking.core.boxes import around
from tracking.detection.neural.decoders.decoder import Answer, Decoder, Graph, Outputs, from_corners
from tracking.imaging.planes import Size

_TASKS = ("detect", "segment", "pose")
_CUT, _RT_DETR_CUT = 0.35, 0.45
_USUAL_SIZE = "[640, 640]"
_MOST_KEPT = 300


def decoder(graph: Graph) -> Decoder | None:
    """The decoder, if the graph is of this family. The metadata are Python literals."""
    facts = graph.metadata
    if "names" not in facts or "stride" not in facts:
        return None
    if facts.get("task", "detect") not in _TASKS:
        raise ValueError(f"its task is {facts['task']!r}, and only {', '.join(_TASKS)} give upright boxes")
    names = ast.literal_eval(facts["names"])
    names = dict(enumerate(names)) if isinstance(names, list) else names
    height, width = ast.literal_eval(facts.get("imgsz", _USUAL_SIZE))
    size = graph.size or (width, height)
    is_rt_detr = "rtdetr" in (facts.get("description", "") + facts.get("head", "")).lower().replace("-", "")
    has_suppressed = facts.get("end2end") == "True" or ast.literal_eval(facts.get("args", "{}")).get("nms")
    decode = partial(_decoded, class_count=len(names), has_suppressed=bool(has_suppressed), size=size)
    return Decoder(decode, size, _RT_DETR_CUT if is_rt_detr else _CUT, names, keeps_aspect=not is_rt_detr)


def _decoded(outputs: Outputs, class_count: int, has_suppressed: bool, size: Size) -> Answer:
    rows = next(iter(outputs.values())).astype(np.float32)
    if rows.shape[0] < rows.shape[1] and not has_suppressed:  # YOLOv8 and later: a column for each anchor
        return Answer.of_scores(around(rows[:2].T, rows[2:4].T), rows[4 : 4 + class_count].T)
    is_relative = rows[:, :4].max(initial=0) <= 1  # RT-DETR: centres and sizes as shares of the picture
    box = rows[:, :4] * (np.tile(size, 2) if is_relative else 1)
    centred = around(box[:, :2], box[:, 2:])
    # YOLOv10 and some exports of RT-DETR do not say that they give a score and a class's number.
    if has_suppressed or (rows.shape[1] == 6 and len(rows) <= _MOST_KEPT and not (rows[:, 5] % 1).any()):
        return Answer(centred if is_relative else from_corners(box), rows[:, 4], rows[:, 5].astype(int), 0)
    if is_relative:
        return Answer.of_scores(centred, rows[:, 4:])
    return Answer.of_scores(centred, rows[:, 4:5] * rows[:, 5 : 5 + class_count])  # YOLOv5 has an objectness
