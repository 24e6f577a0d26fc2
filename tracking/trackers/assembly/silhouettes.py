"""The shape of one object, learnt from lone blobs, and poses: x, y, two half-axes and an angle."""

from dataclasses import dataclass

import cv2
import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import around, centres
from tracking.core.detections import Detections

GRID = 12
_SAMPLES = 200
_ALIGNED = 0.9
_SIGMAS = 2.1
"""The half-axes of a turning object, in standard deviations of its pixels."""


@dataclass(frozen=True, eq=False)
class Silhouette:
    """How often each point of a grid over the pose is covered."""

    cover: Floats
    turns: bool
    """True for animals seen from above; people and cars keep their bearing in the picture."""


def learn_silhouette(detections: Detections, rows: Ints) -> Silhouette:
    """From a sample of rows that hold one object each."""
    rows = np.sort(rows)[:: len(rows) // _SAMPLES + 1]
    masks = [mask for row in rows if (mask := detections.mask(row)) is not None]
    if not masks:
        return Silhouette(_ellipse(), False)
    poses = body_poses(detections, rows)
    elongation = 1 - poses[:, 3] / poses[:, 2]
    bearing = np.abs((elongation * np.exp(2j * poses[:, 4])).sum())
    if bearing < _ALIGNED * elongation.sum():
        return Silhouette(_ellipse(), True)
    shrunk = [
        cv2.resize(mask.astype(np.float32), (GRID, GRID), interpolation=cv2.INTER_AREA) for mask in masks
    ]
    cover = np.mean(shrunk, axis=0)
    return Silhouette(((cover + cover[:, ::-1]) / 2).astype(np.float32), False)


def body_poses(detections: Detections, rows: Ints) -> Floats:
    """The ellipse of each row's mask."""
    poses = np.empty((len(rows), 5), np.float32)
    for index in np.argsort(rows):
        poses[index] = _ellipse_of(detections.mask(rows[index]), detections.box[rows[index]])
    return poses


def box_poses(boxes: Floats) -> Floats:
    """Upright poses that fill the boxes."""
    return np.c_[centres(boxes), boxes[:, 2:] / 2, np.zeros(len(boxes))].astype(np.float32)


def boxes_of(poses: Floats) -> Floats:
    """The box around each pose's ellipse."""
    cos, sin = np.cos(poses[:, 4]), np.sin(poses[:, 4])
    long, short = poses[:, 2], poses[:, 3]
    return around(
        poses[:, :2], 2 * np.c_[np.hypot(long * cos, short * sin), np.hypot(long * sin, short * cos)]
    )


def _ellipse() -> Floats:
    axis = (np.arange(GRID) + 0.5) * 2 / GRID - 1
    return np.clip(2.5 * (1.1 - np.hypot(axis, axis[:, None])), 0, 0.9).astype(np.float32)


def _ellipse_of(mask: Bools | None, box: Floats) -> tuple[float, ...]:
    if mask is None or not mask.any():
        mask = np.ones((8, 8), bool)
    moments = cv2.moments(mask.astype(np.uint8), binaryImage=True)
    count, across, down = moments["m00"], box[2] / mask.shape[1], box[3] / mask.shape[0]
    xx, yy = (moments["mu20"] / count + 1 / 12) * across**2, (moments["mu02"] / count + 1 / 12) * down**2
    xy = moments["mu11"] / count * across * down
    spread = np.hypot(xx - yy, 2 * xy)
    return (
        box[0] + (moments["m10"] / count + 0.5) * across,
        box[1] + (moments["m01"] / count + 0.5) * down,
        _SIGMAS * np.sqrt((xx + yy + spread) / 2),
        _SIGMAS * np.sqrt((xx + yy - spread) / 2),
        np.arctan2(2 * xy, xx - yy) / 2,
    )
