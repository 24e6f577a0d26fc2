"""How large one object is at each place in the picture."""

import numpy as np

from tracking.core.arrays import Floats, Ints, rows_by_label
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models.perspective import fit_perspective, log_gauge

_SAMPLE_ROWS = 20_000
_SPREAD = 0.2
"""How much the logarithm of one object's area varies. Groups and fragments lie well outside it."""
_JOURNEY = 4.0
"""In lengths. Leaves and flags do not get this far."""
_CREDIT = 0.8
"""Enough area for one object, and too little for two."""
_MOST_CORRECTION = 1.5
"""A count that would make every blob this much fuller than it looks is wrong, and corrects nothing."""
_LANES = 12
_LANE_S = 2.0
_RARE = 0.2
"""A strip of the picture in which fewer detections are of the usual size belongs to larger things."""


def relative_areas(detections: Detections, chain: Ints, scene: Scene) -> Floats:
    """Each row's area as a multiple of the commonest at its place, within the row's bounds on its objects.

    Rows with the same label in `chain` are one thing, whose growth as it moves shows the perspective.
    """
    area, points = np.log(np.maximum(detections.area.astype(float), 1e-6)), centres(detections.box)
    sample = np.random.default_rng(0).choice(len(area), min(len(area), _SAMPLE_ROWS), replace=False)
    sides, weight = detections.box[sample, 2:].clip(1e-3), np.ones(len(sample))
    gauge = log_gauge(area[sample], sides[:, 1], sides[:, 0] > sides[:, 1], weight)
    area -= fit_perspective(gauge, points[sample], chain[sample], weight, scene)(points)
    area -= _mode(area[sample])
    multiples = np.exp(area - _lane_excess(area, detections.box, scene))
    if scene.objects is not None:
        totals = np.bincount(detections.frame, multiples)
        factor = scene.objects / np.median(totals[totals > 0])
        multiples *= factor if factor < _MOST_CORRECTION else 1
    return multiples.clip(detections.least_objects, detections.most_objects)


def with_small_kinds(relative_area: Floats, travel: Floats) -> Floats:
    """The `relative_area` of some tracks, raised where small things are objects too: walkers among cars.

    What travels several of its own lengths is an object, and so is whatever is as large as those that do.
    """
    travellers = relative_area[travel > _JOURNEY]
    smallest = np.quantile(travellers, 0.2) if len(travellers) > 1 else 1.0
    return np.maximum(
        relative_area,
        _CREDIT * np.maximum((travel - 1) / (_JOURNEY - 1), relative_area / smallest).clip(0, 1),
    )


def _lane_excess(area: Floats, boxes: Floats, scene: Scene) -> Floats:
    """By what logarithm the objects are larger than usual in the strips that each box reaches into."""
    heights = boxes[:, 1] + boxes[:, 3] * np.array([[0.2], [0.5], [0.8]], np.float32)
    lanes = (heights * _LANES / scene.height).clip(0, _LANES - 1).astype(np.int8)
    excess = np.zeros(_LANES)
    for lane, rows in rows_by_label(lanes[1]).items():
        if len(rows) >= _LANE_S * scene.fps and np.mean(np.abs(area[rows]) < 2 * _SPREAD) < _RARE:
            excess[lane] = max(_mode(area[rows]), 0)
    return excess[lanes].max(axis=0)


def _mode(areas: Floats) -> float:
    """The commonest logarithm of an area. Specks count for less, or they would win."""
    weights = np.exp(np.minimum(areas - np.quantile(areas, 0.7), 0))
    step = _SPREAD / 8
    counts = np.bincount(((areas - areas.min()) / step).astype(int), weights)
    density = np.convolve(counts, np.exp(-0.5 * (np.arange(-24, 25) / 8) ** 2))[24:-24]
    return areas.min() + (density.argmax() + 0.5) * step
