"""How large one object is at each height in the picture."""

import numpy as np

from tracking.core.arrays import Floats, rows_by_label
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene

_SAMPLE_ROWS = 20_000
_SPREAD = 0.2
"""How much the logarithm of one object's area varies. Groups and fragments lie well outside it."""
_SLOPES = np.array(sorted(np.arange(-2, 4.1, 0.25), key=abs))
"""Of that logarithm, from the top of the picture to the bottom. In a tie the flattest wins."""
_JOURNEY = 4.0
"""In lengths. Leaves and flags do not get this far."""
_CREDIT = 0.8
"""Enough bulk for one object, and too little for two."""
_LANES = 12
_LANE_S = 2.0
_RARE = 0.2
"""A strip of the picture in which fewer detections are of the usual size belongs to larger things."""


def bulk(detections: Detections, scene: Scene) -> Floats:
    """Each blob's area as a multiple of the commonest area at its height. A box from a file is one object."""
    if not detections.are_blobs:
        return np.ones(len(detections))
    area = np.log(np.maximum(detections.area.astype(float), 1e-6))
    height = centres(detections.box)[:, 1] / scene.height - 0.5
    sample = np.random.default_rng(0).choice(len(area), min(len(area), _SAMPLE_ROWS), replace=False)
    fits = [_mode(area[sample] - slope * height[sample]) for slope in _SLOPES]
    best = int(np.argmax([support for _, support in fits]))
    area -= _SLOPES[best] * height + fits[best][0]
    multiples = np.exp(area - _lane_excess(area, detections.box, scene))
    if scene.objects is not None:
        totals = np.bincount(detections.frame, multiples)
        multiples *= scene.objects / np.median(totals[totals > 0])
    return multiples


def credited(bulk: Floats, travel: Floats) -> Floats:
    """The `bulk` of some tracks, raised where small things are objects too: walkers among cars.

    What travels several of its own lengths is an object, and so is whatever is as large as those that do.
    """
    travellers = bulk[travel > _JOURNEY]
    smallest = np.quantile(travellers, 0.2) if len(travellers) > 1 else 1.0
    return np.maximum(bulk, _CREDIT * np.maximum((travel - 1) / (_JOURNEY - 1), bulk / smallest).clip(0, 1))


def _lane_excess(area: Floats, boxes: Floats, scene: Scene) -> Floats:
    """By what logarithm the objects are larger than usual in the strips that each box reaches into."""
    heights = boxes[:, 1] + boxes[:, 3] * np.array([[0.2], [0.5], [0.8]], np.float32)
    lanes = (heights * _LANES / scene.height).clip(0, _LANES - 1).astype(np.int8)
    excess = np.zeros(_LANES)
    for lane, rows in rows_by_label(lanes[1]).items():
        if len(rows) >= _LANE_S * scene.fps and np.mean(np.abs(area[rows]) < 2 * _SPREAD) < _RARE:
            excess[lane] = max(_mode(area[rows])[0], 0)
    return excess[lanes].max(axis=0)


def _mode(areas: Floats) -> tuple[float, float]:
    """The commonest logarithm of an area, and how common it is. Specks count for less, or they would win."""
    weights = np.exp(np.minimum(areas - np.quantile(areas, 0.7), 0))
    step = _SPREAD / 8
    counts = np.bincount(((areas - areas.min()) / step).astype(int), weights)
    density = np.convolve(counts, np.exp(-0.5 * (np.arange(-24, 25) / 8) ** 2))[24:-24]
    return areas.min() + (density.argmax() + 0.5) * step, round(density.max() / weights.sum(), 2)
