"""Animals that never leave their place. The floor under them was never seen, so it is filled in."""

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Floats
from tracking.detection.blobs import Blobs
from tracking.detection.flicker import square
from tracking.detection.model import Model
from tracking.detection.planes import Planes

DEBUG = False
_TOLERANCES = np.log([1.6, 1.25, 1.4])
"""How far two animals of one kind differ in area, in contrast and in slenderness."""
Place = tuple[slice, slice]


def without_motionless(
    model: Model, samples: Planes, sightings: list[Blobs], counts: dict[int, int | None]
) -> Planes | None:
    """The background without the spots that are animals; None if there are none.

    A spot is an animal if it shifts on its place, or if it looks just like those that move. Where an arena's
    count is known, a rougher likeness will do, but only for as many as are missing.
    """
    background, sign = model.backgrounds.at(0), np.sign(model.contrast.typical)
    kind = _kind(samples, background, sightings, sign)
    side = square(2 * model.object_size)
    relief = cv2.morphologyEx(background.y, cv2.MORPH_TOPHAT if sign > 0 else cv2.MORPH_BLACKHAT, side)
    spots = ((relief > model.contrast.threshold) & (model.arenas > 0)).view(np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(spots)
    areas = stats[:, cv2.CC_STAT_AREA] / model.object_size**2
    holes, alike = np.zeros_like(spots), []
    for label in 1 + np.flatnonzero((areas[1:] > 0.1) & (areas[1:] < 12)):
        left, top, width, height, _ = stats[label]
        place = np.s_[max(top - 4, 0) : top + height + 4, max(left - 4, 0) : left + width + 4]
        spot = labels[place] == label
        depth = relief[place][spot]
        if np.quantile(depth, 0.75) < abs(model.contrast.typical) / 2 or not _stands_alone(
            spot, spots[place]
        ):
            continue
        if _shifts(
            sign * (background.y[place][spot] - samples.y[:, *place][:, spot].astype(np.int16)), depth
        ):
            if DEBUG:
                print("shifts", stats[label])
            holes[place] |= spot
        elif kind is not None:
            unlikeness = (np.abs(_features(spot, depth) - kind) / _TOLERANCES).max()
            alike.append((unlikeness, label, int(model.arenas[place][spot].max())))
    missing = {arena: _missing(sightings, arena, count) for arena, count in counts.items() if count}
    for unlikeness, label, arena in [] if holes.any() else sorted(alike):
        if DEBUG:
            print("alike", unlikeness, stats[label], missing, np.exp(kind))
        if arena in missing:
            missing[arena] -= 1
            is_animal = missing[arena] >= 0 and unlikeness < 2
        else:
            is_animal = unlikeness < 1 and kind is not None and kind[2] > np.log(2)
        if is_animal:
            holes[labels == label] = 1
    return (
        _filled(background, cv2.dilate(holes, square(0.25 * model.object_size + 2))) if holes.any() else None
    )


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
    if DEBUG:
        print("kind", np.median(np.abs(found - typical), axis=0) / _TOLERANCES)
    return typical if (np.median(np.abs(found - typical), axis=0) < _TOLERANCES / 2).all() else None


def _features(bitmap: Bools, depth: np.ndarray) -> Floats:
    moments = cv2.moments(bitmap.view(np.uint8))
    spread = np.array([[moments["mu20"], moments["mu11"]], [moments["mu11"], moments["mu02"]]])
    narrow, long = np.linalg.eigvalsh(spread / len(depth)) + 1 / 12
    return np.log([len(depth), max(depth.mean(), 1), np.sqrt(long / narrow)])


def _stands_alone(spot: Bools, spots: Bytes) -> bool:
    ring = cv2.dilate(spot.view(np.uint8), square(9)).view(bool) & ~spot
    return np.count_nonzero(spots[ring]) <= 0.1 * np.count_nonzero(ring)


def _shifts(towards_floor: np.ndarray, depth: Bytes) -> bool:
    """Whether a good part of a spot showed bare floor for three samples in a row. Passers-by are brief."""
    bare = np.abs(towards_floor - depth) < 0.3 * depth
    return (bare[2:] & bare[1:-1] & bare[:-2]).any(axis=0)[depth >= np.median(depth)].mean() > 0.15


def _missing(sightings: list[Blobs], arena: int, count: int) -> int:
    seen = []
    for blobs in sightings:
        areas = blobs.area[blobs.arena == arena]
        seen.append(np.count_nonzero(areas > 0.3 * np.median(areas)) if len(areas) else 0)
    return count - round(np.quantile(seen, 0.75))


def _filled(background: Planes, holes: Bytes) -> Planes:
    masks = holes, *[cv2.dilate(holes, square(3))[::2, ::2].copy()] * 2
    return Planes(*(cv2.inpaint(*pair, 3, cv2.INPAINT_NS) for pair in zip(background, masks, strict=True)))
