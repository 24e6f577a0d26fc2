"""Windowed connected components (section 2.1): pieces of foreground that nearly touch are one blob."""

from dataclasses import replace

import cv2
import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.solvers.graphs import components
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.fragment_groups.barriers import across_barrier

_WIDEST_BARRIER = 0.5
"""In sizes."""
_CELLS = 4
"""Masks are compared on a grid with this many cells to a window."""


def windowed(detections: Detections, scene: Scene, window: float) -> Ints:
    """The blob of each detection, numbered in order of time. Only possible fragments are joined."""
    typical_px = np.sqrt(
        np.quantile(detections.area, 0.5, weights=detections.area + 1e-6, method="inverted_cdf")
    )
    size_px = np.minimum(detections.box[:, 2:].max(axis=1), typical_px)
    close, nearby = (_neighbours(detections, share * size_px) for share in (window, _WIDEST_BARRIER))
    joined = np.array([_within(detections, pair, window * size_px[pair].max()) for pair in close], bool)
    return components(
        np.r_[close[joined], nearby[across_barrier(nearby, detections, scene)]], len(detections)
    )


def fused(detections: Detections, label: Ints) -> Detections:
    """One detection for each label, which must be numbered in order of time: the hull of its rows."""
    order = np.argsort(label, kind="stable")
    starts = np.flatnonzero(np.diff(label[order], prepend=-1))
    box, first = detections.box[order], order[starts]
    near = np.minimum.reduceat(box[:, :2], starts)
    hull = np.c_[near, np.maximum.reduceat(box[:, :2] + box[:, 2:], starts) - near]
    confidence = np.maximum.reduceat(detections.confidence[order], starts)
    area = np.add.reduceat(detections.area[order], starts)
    rows = Detections(**detections.select(first).columns(), classes=detections.classes)
    return replace(rows, box=hull, confidence=confidence, area=area)


def _neighbours(detections: Detections, margin_px: Floats) -> Ints:
    """The pairs of possible fragments of one frame of which one box is within its margin of the other."""
    grown = detections.box + margin_px[:, None] * np.array([-1, -1, 2, 2], np.float32)
    pairs = np.sort(
        np.column_stack(overlapping_pairs(detections.frame, grown, detections.frame, detections.box))
    )
    pairs = pairs[detections.may_be_fragment[pairs].all(axis=1)]
    keys = np.unique(pairs[pairs[:, 0] != pairs[:, 1]] @ [len(detections), 1])
    return np.column_stack(np.divmod(keys, len(detections)))


def _within(detections: Detections, pair: Ints, window_px: float) -> bool:
    """Whether two detections with boxes in one window have pixels in one too."""
    masks, boxes = [detections.mask(row) for row in pair], detections.box[pair]
    if masks[0] is None or masks[1] is None:
        return True
    cell_px = max(window_px / _CELLS, 1)
    origin = np.maximum(*boxes[:, :2]) - window_px
    columns, rows = ((np.minimum(*(boxes[:, :2] + boxes[:, 2:])) + window_px - origin) / cell_px).astype(
        int
    ) + 1

    def on_grid(mask: Bools, box: Floats) -> np.ndarray:
        (across, down), (left, top) = box[2:] / mask.shape[::-1] / cell_px, (box[:2] - origin) / cell_px
        placing = np.array([[across, 0, left + (across - 1) / 2], [0, down, top + (down - 1) / 2]])
        return cv2.warpAffine(mask.astype(np.uint8), placing, (columns, rows))

    kernel = np.ones((2 * round(window_px / cell_px) + 1,) * 2, np.uint8)
    return bool((cv2.dilate(on_grid(masks[0], boxes[0]), kernel) & on_grid(masks[1], boxes[1])).any())
