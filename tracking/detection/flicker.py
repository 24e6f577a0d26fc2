"""Pixels that change with no object there: tape, leaves, ripples, a burnt-in clock, edges that tremble."""

from itertools import pairwise

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.detection.medoid import ranked
from tracking.detection.planes import Planes, square

SOLID = 0.12
RANK = 0.06
GAIN = 1.2


def flicker_thresholds(samples: Planes, background: Planes, threshold: float, object_size: float) -> Bytes:
    """The least threshold of each pixel: for darker, for lighter and for another colour."""
    count = len(samples.y)
    if count < 8:
        return np.zeros((3, *background.y.shape), np.uint8)
    solid = square(SOLID * object_size)
    restless = _restless(samples.y, threshold, object_size)
    spared = cv2.bitwise_not(restless)
    swings = [np.empty_like(stack) for stack in (samples.y, samples.y, samples.u)]
    for index in range(count):
        y, u, v = samples.at(index)
        steps = [cv2.subtract(background.y, y), cv2.subtract(y, background.y)]
        cores = cv2.max(*(cv2.erode(step, solid) for step in steps))
        bodies = cv2.dilate(cv2.compare(cores, threshold / 2, cv2.CMP_GT), square(2.5 * len(solid))) & spared
        steps.append(cv2.add(cv2.absdiff(u, background.u), cv2.absdiff(v, background.v)))
        for swing, step, body in zip(swings, steps, (bodies, bodies, bodies[::2, ::2]), strict=True):
            cv2.dilate(cv2.subtract(step, body), square(3), swing[index])
    darker, lighter, colour = (ranked(swing, count - 2 - int(RANK * count)) for swing in swings)
    levels = np.stack([darker, lighter, colour.repeat(2, axis=0).repeat(2, axis=1)])
    # What sways is part of the background, so it cannot flicker by more than the contrast there.
    relief = cv2.morphologyEx(background.y, cv2.MORPH_GRADIENT, square(0.3 * object_size)) | restless
    return np.stack([cv2.convertScaleAbs(cv2.min(level, relief), alpha=GAIN) | restless for level in levels])


def _restless(lumas: Bytes, threshold: float, object_size: float) -> Bytes:
    """255 where something changes between nearly all samples. Even a busy road is quiet now and then."""
    changes, nearby = np.zeros((2, *lumas.shape[1:]), np.uint8)
    near = square(0.2 * object_size)
    for before, after in pairwise(lumas):
        changed = cv2.threshold(cv2.absdiff(before, after), 1.5 * threshold, 1, cv2.THRESH_BINARY)[1]
        changes += changed
        nearby += cv2.dilate(changed, near)
    core = cv2.compare(nearby, 0.85 * (len(lumas) - 1), cv2.CMP_GT)
    # A crowd never rests either, but it thins out towards its edge; a clock or a bush ends in calm.
    _, labels, stats, _ = cv2.connectedComponentsWithStats(core)
    for label, (left, top, width, height, _) in enumerate(stats[1:].tolist(), 1):
        pad = 4 * len(near)
        place = np.s_[max(top - pad, 0) : top + height + pad, max(left - pad, 0) : left + width + pad]
        part = (labels[place] == label).view(np.uint8)
        ring = cv2.dilate(part, square(2 * pad)) > cv2.dilate(part, square(pad))
        if ring.any() and np.median(nearby[place][ring]) > 0.2 * len(lumas):
            core[place][part > 0] = 0
    around = cv2.dilate(core, square(3 * len(near)))
    return cv2.dilate(around & cv2.compare(changes, 0.05 * len(lumas), cv2.CMP_GT), square(5))
