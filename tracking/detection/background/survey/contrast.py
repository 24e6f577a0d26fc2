"""How much the objects differ from the background, and the thresholds that follow from it."""

from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats
from tracking.core.machine import in_threads
from tracking.detection.background.segment.evidence import Sensitivity, sensitivity_for
from tracking.imaging.planes import Planes, above

_THRESHOLD_SHARE = 0.25
"""Of the objects' typical contrast: low enough for a pale shirt, high enough for soft shadows."""
_COLOUR_SHARE = 0.4
"""Of the threshold. Chroma has a smaller range than brightness, and light hardly changes it."""
_LEVELS = np.arange(256)
_PAIR = np.ones((2, 2), np.uint8)


class Contrast(NamedTuple):
    """In grey levels."""

    noise: float
    """No estimated threshold is lower than this."""
    typical: float
    """The objects' usual distance from the background."""
    threshold: float
    """Where the background is of its usual brightness."""
    dark_share: float
    """How much of the objects is darker than the background."""
    dark_level: float
    light_level: float
    """The usual brightness of their darker and their lighter parts."""


def estimate_contrast(
    samples: Planes, background: Planes, watched: Bytes, sign: int = 0, least_width: int = 2
) -> Contrast:
    """Objects hold most of the squared difference to the background.

    Only what is `least_width` pixels wide counts, and with a `sign` only the darker (-1) or the lighter (1).
    """
    noise = noise_level(samples.y, background.y, watched)
    energy = np.where(noise < _LEVELS, _LEVELS**2.0, 0)
    counts = np.zeros((len(samples.y), 2, 256, 256), np.float32)

    def count(index: int) -> None:
        luma = samples.y[index]
        for side, pair in enumerate(((background.y, luma), (luma, background.y))):
            if sign == 1 - 2 * side:
                continue
            step = cv2.erode(cv2.subtract(*pair), np.ones((least_width,) * 2, np.uint8))
            where = cv2.bitwise_and(above(step, noise), watched)
            counts[index, side] = cv2.calcHist([step, luma], [0, 1], where, [256, 256], [0, 256, 0, 256])

    in_threads(count, range(len(samples.y)))
    # A hand or a lorry in a few samples must not outweigh all the others.
    mass = counts.sum(axis=(1, 3)) @ energy
    if not mass.any():
        return assumed_contrast(noise)
    share = np.minimum(1, np.quantile(mass[mass > 0], 0.85) / np.maximum(mass, 1)).astype(np.float32)
    weights = np.tensordot(share, counts, 1) * energy[:, None]
    typical = weighted_median(_LEVELS, weights.sum(axis=(0, 2)))
    if typical < 1.7 * noise:
        return assumed_contrast(noise)
    levels = (weighted_median(_LEVELS, side.sum(axis=0)) for side in weights)
    return Contrast(
        noise, typical, max(noise, _THRESHOLD_SHARE * typical), weights[0].sum() / weights.sum(), *levels
    )


def assumed_contrast(noise: float) -> Contrast:
    """For footage in which no object was seen: whatever comes must stand well clear of the noise."""
    return Contrast(noise, 10 * noise, 2.5 * noise, 0.5, 0, 255)


def noise_level(lumas: Bytes, background: Bytes, watched: Bytes) -> float:
    """Three standard deviations of the noise, and no less than compression gives on a plain floor."""
    every = np.s_[..., ::5, ::5]
    seen = (watched[every] > 0) & (background[every] > 17) & (background[every] < 235)
    steps = np.abs(lumas[every].astype(np.int16) - background[every])[:, seen]
    below = np.cumsum(np.bincount(steps.ravel(), minlength=256))
    return max(4.0, 3 * float(np.interp(0.683 * below[-1], below, _LEVELS + 0.5))) if steps.size else 4.0


def weighted_median(values: np.ndarray, weights: Floats) -> float:
    """The value with half of the weight on either side."""
    order = np.argsort(values)
    below = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(below, below[-1] / 2)]])


def sensitivity(contrast: Contrast, background: Planes, flicker: Bytes, watched: Bytes) -> Sensitivity:
    """Thresholds per pixel. A dark animal differs less from a dark corner, and must be found there too."""
    floor = min(contrast.noise, contrast.threshold)
    tables = [
        _side(_LEVELS - contrast.dark_level, contrast.dark_share, contrast),
        _side(contrast.light_level - _LEVELS, 1 - contrast.dark_share, contrast),
        np.full(256, max(_COLOUR_SHARE * contrast.threshold, 5)),
    ]
    darker, lighter, tint = (
        np.minimum(_looked_up(background.y, np.maximum(table, floor)), _looked_up(least, _LEVELS)) & watched
        for table, least in zip(tables, flicker, strict=True)
    )
    return Sensitivity(darker, lighter, np.array(cv2.erode(tint, _PAIR, anchor=(0, 0))[::2, ::2], np.uint8))


def _looked_up(image: Bytes, thresholds: np.ndarray) -> Bytes:
    return np.asarray(cv2.LUT(image, sensitivity_for(np.maximum(thresholds, 1))))


def _side(room: Floats, share: float, contrast: Contrast) -> Floats:
    """The thresholds to one side. The less of the objects lies on that side, the more it takes to count."""
    lowest = np.interp(np.log10(share + 1e-9), np.log10([0.002, 0.02, 0.2]), (2, 0.7, 0.45))
    return contrast.threshold * np.maximum(np.minimum(room / contrast.typical, 1.25), lowest)
