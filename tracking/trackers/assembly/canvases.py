"""The foreground that members are fitted to, at a coarseness that suits them."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Floats, Ints
from tracking.core.boxes import hull
from tracking.core.detections import Detections
from tracking.core.scene import Scene

_CELLS_PER_SIZE = 16
_MOST_CELLS = 256


class Canvases(NamedTuple):
    """Shares of foreground from 0 to 255, canvas after canvas, each with an empty rim of one cell."""

    cells: Bytes
    start: Ints
    shape: Ints
    box: Floats
    """What each covers, less the rim."""
    occluders: Bools
    picture: Floats
    """Width and height."""


def draw_canvases(
    detections: Detections, blobs: Sequence[Sequence[int]], sizes: Floats, scene: Scene
) -> Canvases:
    """One canvas for each list of rows, in order of time. `sizes` are those of the objects in them."""
    boxes = np.array([reduce(hull, detections.box[list(rows)]) for rows in blobs], np.float32)
    shapes = np.ceil(boxes[:, :1:-1] / sizes[:, None] * _CELLS_PER_SIZE).clip(1, _MOST_CELLS).astype(np.int64)
    start = np.r_[0, np.cumsum((shapes + 2).prod(axis=1))]
    cells = np.zeros(start[-1], np.uint8)
    for rows, box, shape, begin, end in zip(blobs, boxes, shapes, start, start[1:], strict=False):
        canvas = cells[begin:end].reshape(shape + 2)[1:-1, 1:-1]
        if len(rows) == 1:
            _paint(canvas, detections.mask(rows[0]))
            continue
        for row in rows:
            corners = detections.box[row, :2] - box[:2] + [[0, 0], detections.box[row, 2:]]
            (left, top), (right, bottom) = np.rint(corners / box[2:] * shape[::-1]).astype(int)
            _paint(canvas[top:bottom, left:right], detections.mask(row))
    occluders = np.zeros((1, 1), bool) if scene.occluders is None else np.array(scene.occluders, order="C")
    return Canvases(
        cells, start, shapes + 2, boxes, occluders, np.array([scene.width, scene.height], np.float32)
    )


def _paint(canvas: Bytes, mask: Bools | None) -> None:
    if mask is None:
        canvas[:] = 255
    elif mask.size and canvas.size:
        shares = cv2.resize(
            mask.view(np.uint8) * np.uint8(255), canvas.shape[::-1], interpolation=cv2.INTER_AREA
        )
        np.maximum(canvas, shares, out=canvas)
