"""Pixels that change with no object there: tape, leaves, ripples, a burnt-in clock, edges that tremble."""

from itertools import pairwise

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes
from tracking.core.machine import in_threads
from tracking.detection.background.model import Model
from tracking.detection.background.segment.blobs import Blobs
from tracking.imaging.median import ranked
from tracking.imaging.planes import Planes, above, dilated, grown, square

_SOLID = 0.12
"""What is thicker than this share of an object's size is a body."""
_RARE = 0.06
"""A swing must show in more than this share of the samples."""
_HEADROOM = 1.2
_LEAST_SAMPLES = 8


def sway_thresholds(model: Model, samples: Planes) -> Bytes:
    """For darker, for lighter and for another colour: how far each pixel swings while no body covers it.

    What sways is part of the background, so it cannot swing by more than the contrast around it. That keeps
    a plain floor sensitive, however many thin animals cross it.
    """
    count, background = len(samples.y), model.backgrounds.at(0)
    if count < _LEAST_SAMPLES:
        return model.flicker
    solid = square(_SOLID * model.object_size)
    swings = [np.empty_like(stack) for stack in (samples.y, samples.y, samples.u)]

    def note_swings(index: int) -> None:
        y, u, v = samples.at(index)
        steps = [cv2.subtract(background.y, y), cv2.subtract(y, background.y)]
        cores = cv2.max(*(cv2.erode(step, solid) for step in steps))
        bodies = dilated(above(cores, model.contrast.threshold / 2), square(len(solid) + 2))
        steps.append(cv2.add(cv2.absdiff(u, background.u), cv2.absdiff(v, background.v)))
        for swing, step, body in zip(swings, steps, (bodies, bodies, bodies[::2, ::2]), strict=True):
            cv2.dilate(cv2.subtract(step, body), square(3), swing[index])

    in_threads(note_swings, range(count))
    darker, lighter, colour = in_threads(lambda swing: ranked(swing, count - 2 - int(_RARE * count)), swings)
    relief = cv2.morphologyEx(background.y, cv2.MORPH_GRADIENT, square(0.3 * model.object_size))
    levels = darker, lighter, colour.repeat(2, axis=0).repeat(2, axis=1)
    return np.stack([cv2.convertScaleAbs(cv2.min(level, relief), alpha=_HEADROOM) for level in levels])


def restless_places(model: Model, samples: Planes, sightings: list[Blobs]) -> Bytes:
    """255 where things change between nearly all samples, and blobs come and go without ever leaving.

    Even a busy road is quiet now and then. A crowd is not, but it thins out towards its edge, whereas a clock
    or a bush ends in calm. An animal that grooms itself changes all the time, but most of its pixels stay.
    """
    count, near = len(samples.y), square(0.25 * model.object_size)
    changes, nearby, restless = np.zeros((3, *model.arenas.shape), np.uint8)
    for before, after in pairwise(samples.y):
        changed = above(cv2.absdiff(before, after), 1.5 * model.contrast.threshold) & np.uint8(1)
        changes += changed
        nearby += dilated(changed, near)
    core = above(nearby, 0.8 * (count - 1))
    if count < _LEAST_SAMPLES or not core.any():
        return restless
    found, labels, stats, _ = cv2.connectedComponentsWithStats(dilated(core, square(3 * len(near))))
    for label in range(1, found):
        place = grown(stats[label], 3 * len(near))
        zone = labels[place] == label
        ring = dilated(zone.view(np.uint8), square(6 * len(near))) > zone
        if ring.any() and np.median(nearby[place][ring]) < 0.2 * count:
            haunted = _haunted(model, sightings, place, zone)
            if haunted.any() and np.average(changes[place], weights=haunted) > 0.2 * count:
                around = dilated(haunted, square(2 * len(near)))
                restless[place][(around > 0) & (changes[place] > 1)] = 255
    return dilated(restless, square(3))


def _haunted(model: Model, sightings: list[Blobs], place: tuple[slice, slice], zone: Bools) -> Bytes:
    """How often each pixel was in a blob within the zone; all 0 unless those outnumber the passers-by."""
    within = np.zeros(model.arenas.shape, bool)
    within[place] = zone
    masks, crossed = [], 0
    for blobs in sightings:
        shares = np.array([within[at][bitmap].mean() for at, bitmap in blobs.bitmaps()])
        masks.append(blobs.mask(model.size, shares > 0.9)[place])
        crossed += bool(np.any((shares > 0.2) & (shares <= 0.9)))
    seen = np.array(masks)
    is_often = seen.any(axis=(1, 2)).sum() > max(0.15 * len(seen), 2 * crossed)
    return np.count_nonzero(seen, axis=0).astype(np.uint8) * np.uint8(is_often)
