"""Bringing a picture into the background's light: exposure steps, white balance, clouds and lamps."""

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats, Ints
from tracking.core.compiled import inner, kernel
from tracking.imaging.planes import Planes, square

BLACK, WHITE = 16, 235
"""The ends of limited-range luma."""
_PROBES = 3000
_MOST_TILES = 10
_UNIT = 128


def tile_counts(size: tuple[int, int], object_size: float) -> tuple[int, int]:
    """The columns and rows of tiles that get a light of their own. No object can fill one."""
    side = max(3 * object_size, max(size) / _MOST_TILES)
    return max(1, int(size[0] / side)), max(1, int(size[1] / side))


def relit(picture: Planes, model: Planes, tiles: tuple[int, int]) -> Planes:
    """A picture in the light of a model: one gain and offset overall, and a smooth local gain on top."""
    local = np.ones(tiles[::-1])
    has_probes, gain, offset, unevenness = _light(picture.y, model.y, local)
    if not has_probes:
        return picture
    if abs(offset) + WHITE * (abs(gain - 1) + unevenness) < 3:
        gain, local, unevenness, luma = 1.0, np.ones_like(local), 0.0, picture.y
    else:
        luma = _lit(picture.y, BLACK, gain, offset, local)
        _keep_white(luma, picture.y, model.y)

    def tinted(seen: Bytes, wanted: Bytes) -> Bytes:
        cast = _cast(seen, wanted, gain)
        return _lit(seen, 128, gain, cast, local) if cast or abs(gain - 1) + unevenness >= 0.04 else seen

    return Planes(luma, tinted(picture.u, model.u), tinted(picture.v, model.v))


@kernel()
def _light(luma: Bytes, model: Bytes, local: Floats) -> tuple[bool, float, float, float]:
    """Whether enough pixels tell; the gain; the offset; how far from 1 `local` gets, which is filled in."""
    height, width = luma.shape
    tiles = local.shape[1], local.shape[0]
    step = _probe_step(luma)
    most = (height // step + 1) * (width // step + 1)
    before, change, tile = np.zeros(most, np.int64), np.zeros(most, np.int64), np.zeros(most, np.int64)
    tile_of_column = np.zeros(width, np.int64)
    for column in range(step // 2, width, step):
        tile_of_column[column] = column * tiles[0] // width
    count = 0
    for row in range(step // 2, height, step):
        first_tile = row * tiles[1] // height * tiles[0]
        for column in range(step // 2, width, step):
            seen, wanted = np.int64(luma[row, column]), np.int64(model[row, column])
            if min(seen, wanted) > BLACK + 1 and max(seen, wanted) < WHITE - 1:
                before[count], change[count] = seen - BLACK, wanted - seen
                tile[count] = first_tile + tile_of_column[column]
                count += 1
    if count < 30:
        return False, 1.0, 0.0, 0.0
    gain, offset = _exposure(before[:count], change[:count])
    return True, gain, offset, _local_gains(before[:count], change[:count], tile[:count], gain, offset, local)


@inner()
def _medians(values: Ints, groups: Ints, group_count: int) -> Ints:
    """The median of each group's values, which lie within 256 of zero. It is 0 for a handful or fewer."""
    counts, totals = np.zeros((group_count, 512), np.int32), np.zeros(group_count, np.int32)
    for index in range(len(values)):
        counts[groups[index], min(max(values[index] + 256, 0), 511)] += 1
        totals[groups[index]] += 1
    medians = np.zeros(group_count, np.int64)
    for group in range(group_count):
        seen, value = 0, -257
        while 2 * seen < totals[group]:
            value += 1
            seen += counts[group, value + 256]
        medians[group] = value if totals[group] > 8 else 0
    return medians


@inner()
def _exposure(before: Ints, change: Ints) -> tuple[float, float]:
    """The line through the medians of the darker and the lighter probes; a pure gain if they are alike."""
    everything = np.zeros(len(before), np.int64)
    level, shift = _medians(before, everything, 1)[0], _medians(change, everything, 1)[0]
    half, mean, lighter = everything, before.sum() / len(before), 0
    for index in range(len(before)):
        half[index] = before[index] > mean
        lighter += half[index]
    levels, shifts = _medians(before, half, 2), _medians(change, half, 2)
    if levels[1] - levels[0] < 40 or min(lighter, len(before) - lighter) < len(before) / 5:
        return 1 + shift / level, 0.0
    # Between a pure offset and a pure gain. Beyond these, the line is explaining a local change away.
    slope = (shifts[1] - shifts[0]) / (levels[1] - levels[0])
    slope = min(max(slope, min(shift / level, 0) - 0.1), max(shift / level, 0) + 0.1)
    return 1 + slope, shift - slope * level


@inner()
def _local_gains(before: Ints, change: Ints, tile: Ints, gain: float, offset: float, local: Floats) -> float:
    """What is left in each tile. A tile that differs from all its neighbours holds an object, not light."""
    rows, columns = local.shape
    ratio = np.zeros(len(before), np.int64)
    for index in range(len(before)):
        expected = before[index] * gain + offset
        ratio[index] = round(_UNIT * (before[index] + change[index] - expected) / max(expected, 40))
    own = _medians(ratio, tile, rows * columns)
    near, centre = np.zeros(9 * len(own), np.int64), np.zeros(9 * len(own), np.int64)
    for index in range(len(near)):
        centre[index] = index // 9
        row = min(max(centre[index] // columns + index % 3 - 1, 0), rows - 1)
        column = min(max(centre[index] % columns + index % 9 // 3 - 1, 0), columns - 1)
        near[index] = own[row * columns + column]
    most = 0
    for index, smoothed in enumerate(_medians(near, centre, len(own))):
        local[index // columns, index % columns], most = 1 + smoothed / _UNIT, max(most, abs(smoothed))
    return most / _UNIT


@kernel()
def _lit(plane: Bytes, zero: int, gain: float, offset: float, local: Floats) -> Bytes:
    """A plane scaled about its zero. The tiles' gains are interpolated, anew for every fourth row."""
    height, width = plane.shape
    rows, columns = local.shape
    across = np.empty((rows + 1, width), np.float32)
    for x in range(width):
        at = min(max((x + 0.5) * columns / width - 0.5, 0.0), columns - 1.0)
        left, right = int(at), min(int(at) + 1, columns - 1)
        for row in range(rows + 1):
            tile_row = min(row, rows - 1)
            across[row, x] = local[tile_row, left] + (local[tile_row, right] - local[tile_row, left]) * (
                at - left
            )
    lit = np.empty_like(plane)
    scale, lift = np.empty(width, np.float32), np.empty(width, np.float32)
    for row in range(height):
        if row % 4 == 0:
            at = min(max((row + 2) * rows / height - 0.5, 0.0), rows - 1.0)
            upper, lower, share = across[int(at)], across[int(at) + 1], np.float32(at - int(at))
            for x in range(width):
                here = upper[x] + (lower[x] - upper[x]) * share
                scale[x] = here * np.float32(gain)
                lift[x] = here * np.float32(offset) + np.float32(zero + 0.5) - np.float32(zero) * scale[x]
        line, out = plane[row], lit[row]
        for x in range(width):
            level = np.int32(np.float32(line[x]) * scale[x] + lift[x])
            out[x] = min(max(level, np.int32(0)), np.int32(255))
    return lit


@kernel()
def _keep_white(lit: Bytes, seen: Bytes, wanted: Bytes) -> None:
    """White may stand for any brightness above it, so no lighter pixel in the other picture is a change."""
    for row in range(len(lit)):
        out, own, other = lit[row], seen[row], wanted[row]
        for x in range(len(out)):
            highest = np.uint8(255) if own[x] >= WHITE - 3 else out[x]
            out[x] = min(max(other[x], min(out[x], np.uint8(WHITE))), highest)


@kernel()
def _cast(seen: Bytes, wanted: Bytes, gain: float) -> float:
    """What a chroma plane lacks after the gain: the cast of the white balance."""
    step = 2 * _probe_step(seen)
    left = np.zeros((len(seen) // step + 1) * (seen.shape[1] // step + 1), np.int64)
    count = 0
    for row in range(0, len(seen), step):
        for column in range(0, seen.shape[1], step):
            left[count] = round(wanted[row, column] - 128.0 - (seen[row, column] - 128.0) * gain)
            count += 1
    return float(_medians(left[:count], np.zeros(count, np.int64), 1)[0])


@inner()
def _probe_step(plane: Bytes) -> int:
    return int(np.sqrt(plane.size / _PROBES)) | 1


def widest_object(size: tuple[int, int]) -> int:
    """In a picture of this size, whatever is wider is taken for floor or for light."""
    return max(size) // 6 | 1


def in_local_light(picture: Planes, model: Planes, sign: int) -> Planes:
    """A picture in the light of a model, whatever the pattern of that light.

    The light at a pixel is what is left when the dark objects (`sign` -1) or the light ones (1) are taken
    out by a morphological closing or opening. Along a row alone, that also follows bands that roll.
    """
    operation, row = cv2.MORPH_OPEN if sign > 0 else cv2.MORPH_CLOSE, square(widest_object(picture.size))[:1]
    seen, wanted = (cv2.morphologyEx(cv2.blur(luma, (5, 1)), operation, row) for luma in (picture.y, model.y))
    if sign > 0:
        return picture._replace(y=np.asarray(cv2.add(cv2.subtract(picture.y, seen), wanted), np.uint8))
    own, light, wanted_light = (luma.astype(np.float32) - BLACK for luma in (picture.y, seen, wanted))
    relit = cv2.convertScaleAbs(own * wanted_light / np.maximum(light, 1) + BLACK)
    return picture._replace(y=np.asarray(relit, np.uint8))


def best_variant(backgrounds: Planes, picture: Planes) -> int:
    """The background that the picture is most like, apart from its exposure."""
    if len(backgrounds.y) == 1:
        return 0
    step = max(1, int(np.sqrt(picture.y.size / 3000)))
    seen = np.maximum(picture.y[::step, ::step].astype(np.float32).ravel() - 16, 1)
    known = np.maximum(backgrounds.y[:, ::step, ::step].astype(np.float32).reshape(-1, len(seen)) - 16, 1)
    gains = np.median(known[:, ::7] / seen[::7], axis=1, keepdims=True)
    return int(np.minimum(np.abs(known / gains - seen), 24).sum(axis=1).argmin())
