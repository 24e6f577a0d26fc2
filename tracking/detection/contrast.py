"""How much the objects differ from the background, and the thresholds that follow from it."""

from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats
from tracking.detection.evidence import Sensitivity, sensitivity_for
from tracking.detection.planes import Planes

SHARE = 0.25
OTHER = 0.7
LOW = 0.45
COLOUR = 0.4
_LEVELS = np.arange(256)
_DAMPING = sensitivity_for(np.maximum(_LEVELS, 1))
_PAIR = np.ones((2, 2), np.uint8)


class Contrast(NamedTuple):
    """In grey levels."""

    noise: float
    """No threshold is lower than this."""
    typical: float
    """The objects' usual distance from the background; negative if they are mostly darker."""
    level: float
    """Their usual brightness."""
    threshold: float
    """Where the background is of its usual brightness."""


def estimate_contrast(samples: Planes, background: Planes, watched: Bytes) -> Contrast:
    """Objects hold most of the squared difference between the samples and the background."""
    noise = noise_level(samples.y, background.y, watched)
    energy = np.where(noise < _LEVELS, _LEVELS**2.0, 0)
    counts = np.zeros((len(samples.y), 2, 256, 256), np.float32)
    for index, luma in enumerate(samples.y):
        for side, pair in enumerate(((background.y, luma), (luma, background.y))):
            step = cv2.erode(cv2.subtract(*pair), _PAIR)
            where = cv2.bitwise_and(cv2.compare(step, noise, cv2.CMP_GT), watched)
            counts[index, side] = cv2.calcHist([step, luma], [0, 1], where, [256, 256], [0, 256, 0, 256])
    # A hand or a lorry in a few samples must not outweigh all the others.
    mass = counts.sum(axis=(1, 3)) @ energy
    if not mass.any():
        return Contrast(noise, -2 * noise, 0, 2 * noise)
    share = np.minimum(1, np.quantile(mass[mass > 0], 0.85) / np.maximum(mass, 1)).astype(np.float32)
    weights = np.tensordot(share, counts, 1) * energy[:, None]
    side = int(weights.sum(axis=(1, 2)).argmax())
    typical, level = (weighted_median(_LEVELS, weights[side].sum(axis=axis)) for axis in (1, 0))
    return Contrast(noise, typical if side else -typical, level, max(noise, SHARE * typical))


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
    room = (contrast.level - _LEVELS) / contrast.typical
    usual = np.maximum(contrast.threshold * np.clip(room, LOW, 1.25), min(contrast.noise, contrast.threshold))
    other = np.full(256, max(OTHER * contrast.threshold, min(contrast.noise, contrast.threshold)))
    colour = max(COLOUR * contrast.threshold, min(contrast.noise, contrast.threshold), 5)
    tables = [usual, other] if contrast.typical < 0 else [other, usual]
    darker, lighter, tint = (
        cv2.min(cv2.LUT(background.y, sensitivity_for(table)), cv2.LUT(least, _DAMPING)) & watched
        for table, least in zip([*tables, np.full(256, colour)], flicker, strict=True)
    )
    return Sensitivity(darker, lighter, cv2.erode(tint, _PAIR, anchor=(0, 0))[::2, ::2].copy())
