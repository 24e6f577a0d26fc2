"""The background as it would look in a frame's light: exposure steps, white balance, clouds and lamps."""

import numpy as np
from numba import njit

from tracking.core.arrays import Bytes, Floats, Ints
from tracking.detection.evidence import WHITE
from tracking.detection.planes import Planes

BLACK = 16
_PROBES = 4000
_MOST_TILES = 10
_UNIT = 128


def tile_counts(size: tuple[int, int], object_size: float) -> tuple[int, int]:
    """The columns and rows of tiles that get a light of their own. No object can fill one."""
    side = max(3 * object_size, max(size) / _MOST_TILES)
    return max(1, int(size[0] / side)), max(1, int(size[1] / side))


@njit(cache=True, nogil=True)
def relit(background: Planes, picture: Planes, tiles: tuple[int, int]) -> Planes:
    """The background under one gain and offset for the whole picture, and a smooth local gain on top."""
    height, width = picture.y.shape
    step = max(1, int(np.sqrt(height * width / _PROBES))) | 1
    probes = np.empty((5, (height // step + 1) * (width // step + 1)), np.int64)
    before, change, tile = probes[0], probes[1], probes[2]
    row_of, column_of = probes[3], probes[4]
    count = 0
    for row in range(step // 2, height, step):
        for column in range(step // 2, width, step):
            was, now = np.int64(background.y[row, column]), np.int64(picture.y[row, column])
            if min(was, now) > BLACK + 1 and max(was, now) < WHITE - 1:
                before[count], change[count] = was - BLACK, now - was
                tile[count] = row * tiles[1] // height * tiles[0] + column * tiles[0] // width
                row_of[count], column_of[count] = row // 2, column // 2
                count += 1
    if count < 30:
        return background
    gain, offset = _exposure(before[:count], change[:count])
    local = _local_gains(before[:count], change[:count], tile[:count], gain, offset, tiles)
    if abs(offset) + WHITE * (abs(gain - 1) + max(local.max() - 1, 1 - local.min())) < 3:
        gain, luma = 1.0, background.y
    else:
        luma = _lit_luma(background.y, picture.y, gain, offset, local)
    u = _lit_chroma(background.u, picture.u, gain, row_of[:count], column_of[:count])
    return Planes(luma, u, _lit_chroma(background.v, picture.v, gain, row_of[:count], column_of[:count]))


@njit(cache=True, nogil=True)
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


@njit(cache=True, nogil=True)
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
    slope = (shifts[1] - shifts[0]) / (levels[1] - levels[0])
    return 1 + slope, shifts[0] - slope * levels[0]


@njit(cache=True, nogil=True)
def _local_gains(
    before: Ints, change: Ints, tile: Ints, gain: float, offset: float, tiles: tuple[int, int]
) -> Floats:
    """What is left in each tile. A tile that differs from all its neighbours holds an object, not light."""
    columns, rows = tiles
    ratio = np.empty(len(before), np.int64)
    for index in range(len(before)):
        expected = before[index] * gain + offset
        ratio[index] = round(_UNIT * (before[index] + change[index] - expected) / max(expected, 40))
    own = _medians(ratio, tile, rows * columns)
    near, centre = np.empty(9 * len(own), np.int64), np.empty(9 * len(own), np.int64)
    for index in range(len(near)):
        centre[index] = index // 9
        row = min(max(centre[index] // columns + index % 3 - 1, 0), rows - 1)
        column = min(max(centre[index] % columns + index % 9 // 3 - 1, 0), columns - 1)
        near[index] = own[row * columns + column]
    return (1 + _medians(near, centre, len(own)) / _UNIT).reshape(rows, columns)


@njit(cache=True, nogil=True)
def _lit_luma(behind: Bytes, seen: Bytes, gain: float, offset: float, local: Floats) -> Bytes:
    height, width = behind.shape
    rows, columns = local.shape
    across = np.empty((rows + 1, width), np.float32)
    for x in range(width):
        at = min(max((x + 0.5) * columns / width - 0.5, 0.0), columns - 1.0)
        left, right = int(at), min(int(at) + 1, columns - 1)
        for row in range(rows + 1):
            line = local[min(row, rows - 1)]
            across[row, x] = line[left] + (line[right] - line[left]) * (at - left)
    lit = np.empty_like(behind)
    scale, lift = np.empty(width, np.uint16), np.empty(width, np.int16)
    for row in range(height):
        if row % 4 == 0:
            at = min(max((row + 2) * rows / height - 0.5, 0.0), rows - 1.0)
            upper, lower, share = across[int(at)], across[int(at) + 1], np.float32(at - int(at))
            for x in range(width):
                here = upper[x] + (lower[x] - upper[x]) * share
                total = min(max(here * np.float32(gain), np.float32(0)), np.float32(16))
                scale[x] = np.int32(total * np.float32(256))
                lift[x] = np.int32(here * np.float32(offset) + np.float32(BLACK) * (np.float32(1) - total))
        was, now, out = behind[row], seen[row], lit[row]
        for x in range(width):
            level = np.int32((np.int32(was[x] * scale[x] + 128) >> 8) + lift[x])
            low = np.uint8(min(max(level, np.int32(0)), np.int32(255)))
            # White has no known brightness: it may stay white in less light, and gets no whiter in more.
            high = np.uint8(255) if was[x] >= WHITE - 3 else low
            out[x] = min(max(now[x], min(low, np.uint8(WHITE))), high)
    return lit


@njit(cache=True, nogil=True)
def _lit_chroma(behind: Bytes, seen: Bytes, gain: float, rows: Ints, columns: Ints) -> Bytes:
    scale = np.int32(256 * gain)
    left = np.empty(len(rows), np.int64)
    for index in range(len(rows)):
        was, now = behind[rows[index], columns[index]], seen[rows[index], columns[index]]
        left[index] = np.int64(now) - 128 - ((np.int64(was) - 128) * scale + 128 >> 8)
    cast = _medians(left, np.zeros(len(rows), np.int64), 1)[0]
    if scale == 256 and cast == 0:
        return behind
    lit = np.empty_like(behind)
    for row in range(len(lit)):
        line, out = behind[row], lit[row]
        for x in range(len(line)):
            level = np.int32((np.int32((np.int32(line[x]) - 128) * scale + 128) >> 8) + 128 + cast)
            out[x] = min(max(level, np.int32(0)), np.int32(255))
    return lit


def best_look(backgrounds: Planes, picture: Planes) -> int:
    """The background that the picture is most like, apart from its exposure."""
    if len(backgrounds.y) == 1:
        return 0
    step = max(1, int(np.sqrt(picture.y.size / 3000)))
    seen = np.maximum(picture.y[::step, ::step].astype(np.float32).ravel() - 16, 1)
    known = np.maximum(backgrounds.y[:, ::step, ::step].astype(np.float32).reshape(-1, len(seen)) - 16, 1)
    gains = np.median(known[:, ::7] / seen[::7], axis=1, keepdims=True)
    return int(np.minimum(np.abs(known - gains * seen), 24).sum(axis=1).argmin())
