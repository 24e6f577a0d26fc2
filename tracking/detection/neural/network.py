"""A model in ONNX Runtime: a picture goes in, and boxes with classes come out."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import cv2
import numpy as np
from scipy.special import expit, logit

from tracking.core.arrays import Bytes, Floats
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.detection.neural.boxes import Boxes
from tracking.detection.neural.classes import class_names
from tracking.detection.neural.decoders import detr, ultralytics, yolox
from tracking.detection.neural.decoders.decoder import Answer, Graph
from tracking.detection.neural.model import Model, parsed

FAMILIES = {"Ultralytics": ultralytics.decoder, "DETR": detr.decoder, "YOLOX": yolox.decoder}
"""The first whose function gives a decoder is the model's."""
LEAST_PROBABILITY = 0.1
"""Weaker boxes are dropped. It is low, since calibration may find that this video's objects score little."""
_GPU_PROVIDERS = ("CUDAExecutionProvider", "ROCMExecutionProvider", "DmlExecutionProvider")
_TYPES = {"float": np.float32, "float16": np.float16, "int64": np.int64, "int32": np.int32, "bool": np.bool_}
_PADDING = 114
_LEVELS = np.arange(256, dtype=np.float32)[:, None].repeat(3, axis=1)
_MOST_CLASSES = 100_000


class Network:
    """A model that has proved, on a blank picture, to be a detector that can be read."""

    def __init__(self, model: Model) -> None:
        self.name = model.name
        parsed(model.graph, model.name)
        with self._blamed():
            self._session = _session(model.graph)
            self._inputs = {each.name: each for each in self._session.get_inputs()}
            self._graph = _described(self._session)
            self._check_pixels(*self._graph.size or (0,))
            decoders = ((name, decoder_of(self._graph)) for name, decoder_of in FAMILIES.items())
            family, decoder = next(((name, found) for name, found in decoders if found), ("", None))
            if decoder is None:
                raise ValueError(f"its outputs, {', '.join(self._graph.outputs)}, are no known detector's")
            self.family, self.size, self._decoder = family, decoder.size, decoder
            self._check_pixels(*self.size)
            blank = self._answer(np.full((*self.size[::-1], 3), _PADDING, np.uint8))
            # A graph that gives only its best classes' numbers, and no names, is taken for COCO's.
            count = blank.class_count or max(decoder.names, default=79) + 1
            if count > _MOST_CLASSES:
                raise ValueError(f"it claims {count:,} classes")
            self.classes = class_names(decoder.names, count)

    def look(self, rgb: Bytes) -> Boxes:
        """The candidates in a picture, in its pixels, doubles included. The family's cut becomes 0.5."""
        height, width = rgb.shape[:2]
        scale = np.divide(self.size, (width, height))
        if self._decoder.keeps_aspect:
            scale[:] = scale.min()
        with self._blamed():
            answer = self._answer(_resized(rgb, scale, self.size))
        probability = expit(logit(answer.score.clip(0, 1)) - logit(self._decoder.cut))
        is_sound = (
            np.isfinite(answer.box).all(axis=1) & (answer.label >= 0) & (answer.label < len(self.classes))
        )
        rows = np.flatnonzero(is_sound & (probability >= LEAST_PROBABILITY))
        box = answer.box[rows] / np.tile(scale, 2)
        near, far = box[:, :2].clip(0, (width, height)), (box[:, :2] + box[:, 2:]).clip(0, (width, height))
        found = Boxes(np.hstack([near, far - near]), probability[rows], answer.label[rows])
        return found.select((far - near >= 1).all(axis=1))

    def _answer(self, rgb: Bytes) -> Answer:
        decoder = self._decoder
        planes = cv2.split(rgb)[:: -1 if decoder.is_bgr else 1]
        tables = ((_LEVELS - decoder.mean) / decoder.std).T.astype(np.float32, order="C")
        values = {self._graph.inputs[0]: np.stack(list(map(cv2.LUT, planes, tables)))[None]}
        feed = {
            name: self._fitted(name, value) for name, value in (values | {**decoder.other_inputs}).items()
        }
        outputs = zip(self._graph.outputs, self._session.run(None, feed), strict=True)
        return decoder.decode({name: value[0] for name, value in outputs if value.ndim})

    def _fitted(self, name: str, value: np.ndarray) -> np.ndarray:
        """A value in the type of an input, repeated along the axes whose length the graph fixes."""
        wanted = self._inputs[name]
        free = value.shape if value.ndim == len(wanted.shape) else (1, *self.size[::-1])
        shape = [
            fixed if isinstance(fixed, int) else own for fixed, own in zip(wanted.shape, free, strict=True)
        ]
        self._check_pixels(*shape, 1 / 3)
        return np.ascontiguousarray(np.broadcast_to(value, shape), _TYPES[wanted.type[len("tensor(") : -1]])

    def _check_pixels(self, *factors: float) -> None:
        limits().check("model_pixels", np.prod(factors, dtype=float), f"Pixels in {self.name}'s input")

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        """The runtime's errors share no base class, and a graph's metadata can be wrong in any way."""
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"{self.name} is unusable: {str(error).strip()[:300].rstrip('.')}. The models that can are "
                "ONNX exports of D-FINE, RT-DETR, DETR, YOLOX and Ultralytics' detectors."
            ) from None


@lru_cache(1)
def network_of(model: Model) -> Network:
    """The model, loaded once for all the chunks that a process takes."""
    return Network(model)


def _session(graph: bytes) -> Any:
    # Unless this is set before it loads, the runtime reports on its use to its makers.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.log_severity_level = 4
    options.intra_op_num_threads = 1  # Several pictures at once use the cores better than one on all.
    options.add_session_config_entry("session.load_model_format", "ONNX")
    gpus = [name for name in _GPU_PROVIDERS if name in onnxruntime.get_available_providers()]
    return onnxruntime.InferenceSession(graph, options, providers=[*gpus, "CPUExecutionProvider"])


def _described(session: Any) -> Graph:
    """The picture is the first of its inputs."""
    inputs = sorted(session.get_inputs(), key=lambda each: len(each.shape) != 4)
    shape = inputs[0].shape if inputs else []
    if len(shape) != 4 or (isinstance(shape[1], int) and shape[1] != 3):
        raise ValueError("it takes no colour picture of shape (batch, 3, height, width)")
    return Graph(
        tuple(each.name for each in inputs),
        tuple(each.name for each in session.get_outputs()),
        (shape[3], shape[2]) if all(isinstance(length, int) for length in shape[2:]) else None,
        session.get_modelmeta().custom_metadata_map,
    )


def _resized(rgb: Bytes, scale: Floats, size: tuple[int, int]) -> Bytes:
    """The picture at a scale, padded to the right and below."""
    width, height = np.clip(np.round(scale * rgb.shape[1::-1]), 1, size).astype(int).tolist()
    canvas = np.full((size[1], size[0], 3), _PADDING, np.uint8)
    method = cv2.INTER_AREA if scale.max() < 1 else cv2.INTER_LINEAR
    canvas[:height, :width] = cv2.resize(rgb, (width, height), interpolation=method)
    return canvas
