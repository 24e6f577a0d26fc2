"""Footage in which nothing moves. Thresholds sink to the noise there, and specks would pass for objects."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.detection.background.model import Model
from tracking.detection.background.segment.evidence import EVEN
from tracking.detection.background.survey.learning import first_model, unimpressed
from tracking.detection.background.survey.motionless import filled_in
from tracking.detection.settings import DetectorSettings
from tracking.imaging.planes import Planes, square

_FAINT = 5
"""Times the noise."""
_SPECK_PX = 4
_LEAD = 5
"""How many times more the least of the objects must stand out than anything else."""
_WHOLE = 0.7
"""The share of a spot's mass that it has at one width already, if the next width adds little to it."""


class _Reading(NamedTuple):
    """The spots that stand out most at one width, as light or as dark."""

    least_mass: float
    next_mass: float
    """Of the heaviest spot that is not among them."""
    pixels: Bytes


def stands_still(model: Model) -> bool:
    """Whether the samples show no blobs, or only faint specks. Those that never pass by may be larger."""
    contrast = model.contrast.threshold * (1 + model.clarity / EVEN)
    is_speck = model.object_size < _SPECK_PX * (2 if model.smallest_area == np.inf else 1)
    return not model.clarity or (is_speck and contrast < _FAINT * model.contrast.noise)


def for_a_standstill(
    model: Model, samples: Planes, count: int, options: DetectorSettings, warn: Callable[[str], None]
) -> Model:
    """A model that finds `count` objects in the background, or else one that takes the specks for noise."""
    if count and (floor := _without_standouts(model, count)):
        warn("Nothing moves, so the spots that stand out most were taken for the objects.")
        return first_model(samples, floor, model.arenas, options)
    if not model.clarity or options.threshold or options.min_area_px:
        return model
    warn("Only faint specks change, and were taken for noise. If they are objects, set min_area_px.")
    return unimpressed(model, samples, options)


def _without_standouts(model: Model, count: int) -> Planes | None:
    """The background without its `count` most striking spots; None unless just so many stand out.

    Spots are sought at several widths. An object stops growing once the width is beyond its own, while
    the floor between two walls goes on growing.
    """
    widths = np.geomspace(9, max(9, min(model.size) / 4), 5)
    clear = [
        reading
        for operation in (cv2.MORPH_TOPHAT, cv2.MORPH_BLACKHAT)
        for reading, wider in pairwise(_heaviest_spots(model, operation, width, count) for width in widths)
        if reading.least_mass > max(_LEAD * reading.next_mass, _WHOLE * wider.least_mass)
    ]
    if not clear:
        return None
    pixels = max(clear, key=lambda reading: reading.least_mass).pixels
    return filled_in(model, pixels, np.sqrt(pixels.sum() / count))


def _heaviest_spots(model: Model, operation: int, width: float, count: int) -> _Reading:
    """Depth counts for far more than area, and what reaches the picture's edge is a wall."""
    relief = cv2.morphologyEx(model.backgrounds.y[0], operation, square(width)) * (model.arenas > 0)
    is_marked = relief > max(relief.max() / 4, _FAINT * model.contrast.noise)
    _, labels = cv2.connectedComponents(is_marked.view(np.uint8))
    mass = np.bincount(labels.ravel(), relief.ravel().astype(float) ** 4, minlength=count + 2)
    mass[np.r_[0, labels[0], labels[-1], labels[:, 0], labels[:, -1]]] = 0
    order = np.argsort(-mass)
    rest = max(mass[order[count]], mass[order[0]] / _LEAD**2)  # spots too unlike each other lead nothing
    return _Reading(mass[order[count - 1]], rest, np.isin(labels, order[:count]).view(np.uint8))
