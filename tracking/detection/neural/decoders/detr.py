"""D-FINE, RT-DETR and DETR, as Transformers exports them and as the first two's own repositories do."""

from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit, softmax

from tracking.core.boxes import around
from tracking.detection.neural.decoders.decoder import Answer, Decoder, Graph, Outputs, from_corners
from tracking.imaging.planes import Size

_SOFTMAX_TYPES = ("detr", "yolos")
"""These choose among the classes and a last one for nothing. The others score each class by itself."""
_UNNORMALISED_TYPES = ("d_fine", "rt_detr", "rt_detr_v2")
_SOFTMAX_CUT, _SIGMOID_CUT = 0.95, 0.45
_USUAL_SIZE = (640, 640)
_IMAGENET = {"image_mean": (0.485, 0.456, 0.406), "image_std": (0.229, 0.224, 0.225)}


def decoder(graph: Graph) -> Decoder | None:
    """The decoder, if the graph is of this family."""
    if {"labels", "boxes", "scores"} <= set(graph.outputs) and "orig_target_sizes" in graph.inputs:
        size = graph.size or _USUAL_SIZE
        sizes = {"orig_target_sizes": np.array([size])}
        return Decoder(_finished, size, _SIGMOID_CUT, graph.labels, other_inputs=sizes)
    if not {"logits", "pred_boxes"} <= set(graph.outputs):
        return None
    if not (model_type := graph.config().get("model_type")):
        raise ValueError("a DETR needs its config.json beside it, which tells how its scores are read")
    is_softmax = model_type in _SOFTMAX_TYPES
    preprocessor: dict[str, Any] = _IMAGENET | graph.config("preprocessor_config.json")
    stated = preprocessor.get("size", {})
    is_stated = isinstance(stated, dict) and "width" in stated
    size = graph.size or ((int(stated["width"]), int(stated["height"])) if is_stated else _USUAL_SIZE)
    is_normalised = preprocessor.get("do_normalize", model_type not in _UNNORMALISED_TYPES)
    mean, std = (255 * np.array(preprocessor[name], np.float32) for name in _IMAGENET)
    return Decoder(
        partial(_queries, size=size, is_softmax=is_softmax),
        size,
        _SOFTMAX_CUT if is_softmax else _SIGMOID_CUT,
        graph.labels,
        mean=mean if is_normalised else 0.0,
        std=std if is_normalised else 255.0,
        other_inputs={"pixel_mask": np.ones(1)} if "pixel_mask" in graph.inputs else {},
    )


def _queries(outputs: Outputs, size: Size, is_softmax: bool) -> Answer:
    """`pred_boxes` holds centres and sizes as shares of the picture."""
    logits, box = outputs["logits"].astype(np.float32), outputs["pred_boxes"] * np.tile(size, 2)
    scores = softmax(logits, axis=1)[:, :-1] if is_softmax else expit(logits)
    return Answer.of_scores(around(box[:, :2], box[:, 2:]), scores)


def _finished(outputs: Outputs) -> Answer:
    return Answer(from_corners(outputs["boxes"]), outputs["scores"], outputs["labels"].astype(int), 0)
