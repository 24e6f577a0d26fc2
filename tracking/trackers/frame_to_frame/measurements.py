"""The detections of one frame after another, each with its histograms."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.trackers.preparation import relative_areas

_DESCRIPTORS = ("hsv", "lbp")
_FRAMES_PER_READ = 256


class Measurements(NamedTuple):
    """One frame's detections."""

    time_s: float
    row: Ints
    box: Floats
    area: Floats
    relative_area: Floats
    """The area in objects."""
    histograms: Floats
    """Per detection, the HSV and the CS-LBP histogram, each summing to 1 and padded to one length."""


def by_frame(detections: Detections, scene: Scene) -> Iterator[Measurements]:
    """The frames in which something was detected."""
    starts = np.flatnonzero(np.diff(detections.frame, prepend=-1, append=-1))
    boxes = np.ascontiguousarray(detections.box, np.float32)
    relative_area = relative_areas(detections, scene)
    for block in range(0, len(starts) - 1, _FRAMES_PER_READ):
        bounds = starts[block : block + _FRAMES_PER_READ + 1]
        rows = np.arange(bounds[0], bounds[-1])
        cuts = bounds[1:-1] - bounds[0]
        for row, histograms in zip(
            np.split(rows, cuts), np.split(_histograms(detections, rows), cuts), strict=True
        ):
            time_s = float(scene.timeline.time_s(detections.frame[row[0]]))
            yield Measurements(time_s, row, boxes[row], detections.area[row], relative_area[row], histograms)


def similarity_of(a: Floats, b: Floats) -> Floats:
    """Eq. 4 for the histograms in like places: the product of the Bhattacharyya coefficients, at most 1."""
    return np.sqrt(a * b).sum(axis=2).prod(axis=1)


def _histograms(detections: Detections, rows: Ints) -> Floats:
    if not all(map(detections.has_descriptor, _DESCRIPTORS)):
        return np.ones((len(rows), 1, 1), np.float32)
    histograms = [detections.descriptor(name, rows) + 1e-3 for name in _DESCRIPTORS]
    padded = np.zeros(
        (len(rows), len(_DESCRIPTORS), max(counts.shape[1] for counts in histograms)), np.float32
    )
    for descriptor, counts in enumerate(histograms):
        padded[:, descriptor, : counts.shape[1]] = counts / counts.sum(axis=1, keepdims=True)
    return padded
