"""Animals that never leave their place. The floor under them was never seen, so it is filled in."""

from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Floats
from tracking.detection.background.model import Model
from tracking.detection.background.segment.blobs import Blobs
from tracking.imaging.planes import Planes, dilated, grown, square

_TOLERANCES = np.log([1.6, 1.25, 1.4])
"""How far two animals of one kind differ in area, in contrast and in slenderness."""


class _Spot(NamedTuple):
    """A patch of the background that stands out as an animal would."""

    place: tuple[slice, slice]
    bitmap: Bools
    depth: Bytes
    """How far each of its pixels lies from the floor around it."""


def without_motionless(
    model: Model, samples: Planes, sightings: list[Blobs], counts: dict[int, int | None]
) -> Planes | None:
    """The background without the spots that look just like the animals that move; None if there are none.

    Where an arena's count is known, a rougher likeness will do, but only for as many as are missing. Where
    it is not, a round spot is left alone: it may be a hole or a dish.
    """
    sign = 1 if model.contrast.dark_share < 0.5 else -1
    kind = _kind(samples, model.backgrounds.at(0), sightings, sign)
    if kind is None:
        return None
    spots = _spots(model, sign)
    unlikeness = [(np.abs(_features(spot.bitmap, spot.depth) - kind) / _TOLERANCES).max() for spot in spots]
    missing = {arena: _missing(sightings, arena, count) for arena, count in counts.items() if count}
    animals = []
    for index in np.argsort(unlikeness):
        spot = spots[index]
        arena = int(model.arenas[spot.place][spot.bitmap].max())
        if arena in missing:
            missing[arena] -= 1
            is_animal = missing[arena] >= 0 and unlikeness[index] < 2
        else:
            is_animal = unlikeness[index] < 1 and kind[2] > np.log(2)
        if is_animal:
            animals.append(spot)
    return _filled(model, animals)


def filled_in(model: Model, holes: Bytes, object_size: float) -> Planes:
    """The background with these pixels, and a margin for legs and fins, painted like their surroundings."""
    holes = dilated(holes, square(0.2 * object_size + 2))
    masks = holes, *[dilated(holes, square(3))[::2, ::2].copy()] * 2
    planes = zip(model.backgrounds.at(0), masks, strict=True)
    return Planes(
        *(np.asarray(cv2.inpaint(plane, mask, 3, cv2.INPAINT_NS), np.uint8) for plane, mask in planes)
    )


def _spots(model: Model, sign: int) -> list[_Spot]:
    """The lone spots, of about an object's size and contrast, that are light (1) or dark (-1)."""
    operation = cv2.MORPH_TOPHAT if sign > 0 else cv2.MORPH_BLACKHAT
    relief = cv2.morphologyEx(model.backgrounds.y[0], operation, square(2 * model.object_size))
    marked = ((relief > model.contrast.threshold) & (model.arenas > 0)).view(np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(marked)
    areas = stats[:, cv2.CC_STAT_AREA] / model.object_size**2
    spots = []
    for label in 1 + np.flatnonzero((areas[1:] > 0.1) & (areas[1:] < 12)):
        place = grown(stats[label], 4)
        bitmap = labels[place] == label
        ring = dilated(bitmap.view(np.uint8), square(9)).view(bool) & ~bitmap
        depth = relief[place][bitmap]
        if (
            np.sort(depth)[len(depth) * 3 // 4] > model.contrast.typical / 2
            and marked[place][ring].sum() <= 0.1 * ring.sum()
        ):
            spots.append(_Spot(place, bitmap, depth))
    return spots


def _kind(samples: Planes, background: Planes, sightings: list[Blobs], sign: float) -> Floats | None:
    """The features of the things that move, if they are all much the same, as animals in an arena are."""
    found = [
        _features(
            bitmap, sign * (samples.y[index][place][bitmap] - background.y[place][bitmap].astype(np.int16))
        )
        for index in range(0, len(sightings), 1 + sum(len(blobs.area) for blobs in sightings) // 60)
        for place, bitmap in sightings[index].bitmaps()
    ]
    if len(found) < 5:
        return None
    typical = np.median(found, axis=0)
    return typical if (np.median(np.abs(found - typical), axis=0) < _TOLERANCES / 2).all() else None


def _features(bitmap: Bools, depth: np.ndarray) -> Floats:
    moments = cv2.moments(bitmap.view(np.uint8))
    spread = np.array([[moments["mu20"], moments["mu11"]], [moments["mu11"], moments["mu02"]]])
    narrow, long = np.linalg.eigvalsh(spread / len(depth)) + 1 / 12
    return np.log([len(depth), max(depth.mean(), 1), np.sqrt(long / narrow)])


def _missing(sightings: list[Blobs], arena: int, count: int) -> int:
    seen = []
    for blobs in sightings:
        areas = blobs.area[blobs.arena == arena]
        seen.append(np.count_nonzero(areas > 0.3 * np.median(areas)) if len(areas) else 0)
    return count - round(np.quantile(np.array(seen), 0.75))


def _filled(model: Model, spots: list[_Spot]) -> Planes | None:
    if not spots:
        return None
    holes = np.zeros_like(model.arenas)
    for spot in spots:
        holes[spot.place] |= spot.bitmap
    return filled_in(model, holes, model.object_size)
