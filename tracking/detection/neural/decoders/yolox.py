"""Megvii's YOLOX: one row of box, objectness and class scores for each cell of three grids."""

from functools import partial

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import around
from tracking.detection.neural.decoders.decoder import Answer, Decoder, Graph, Outputs

_STRIDES = (8, 16, 32)
_CUT = 0.35
_LEAST_OBJECTNESS = 0.01
"""A box's score is at most its objectness. Most cells lie below this, far from any score that is kept."""


def decoder(graph: Graph) -> Decoder | None:
    """The decoder, if the graph may be of this family. It has no metadata, so only its answer proves it."""
    if len(graph.inputs) != 1 or len(graph.outputs) != 1 or graph.size is None:
        return None
    width, height = graph.size
    grids = [np.mgrid[: height // stride, : width // stride, stride : stride + 1] for stride in _STRIDES]
    cells = np.vstack([grid.reshape(3, -1).T[:, [1, 0, 2]] for grid in grids]).astype(np.float32)
    decode = partial(_decoded, cells=cells)
    return Decoder(decode, graph.size, _CUT, graph.labels, keeps_aspect=True, is_bgr=True, std=1.0)


def _decoded(outputs: Outputs, cells: Floats) -> Answer:
    """`cells` holds the column, row and stride of each row."""
    (rows,) = outputs.values()
    if rows.ndim != 2 or len(rows) != len(cells) or rows.shape[1] < 6:
        raise ValueError(f"its output of shape {rows.shape} is no known detector's")
    # An export with `decode_in_inference` is in pixels already: its centres span the picture.
    is_raw = np.median(rows[:, :2]) < cells[:, :2].max()
    kept = np.flatnonzero(rows[:, 4] >= _LEAST_OBJECTNESS)
    rows, cells = rows[kept], cells[kept]
    centre, size, stride = rows[:, :2], rows[:, 2:4], cells[:, 2:]
    if is_raw:
        centre, size = (centre + cells[:, :2]) * stride, np.exp(size) * stride
    return Answer.of_scores(around(centre, size), rows[:, 4:5] * rows[:, 5:])
