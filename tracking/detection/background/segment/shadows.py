"""Cast shadows: the background at one fixed share of its light, wherever an object goes."""

from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bools, Bytes, Floats, Ints
from tracking.core.compiled import kernel
from tracking.detection.background.segment.blobs import Blobs
from tracking.detection.background.segment.evidence import CELL, EVEN
from tracking.imaging.lighting import BLACK
from tracking.imaging.patches import cut_patches, joined
from tracking.imaging.planes import Planes

_BINS = 50
_TINT = 5


class Shadow(NamedTuple):
    """What a shadow does to the ground."""

    light: float
    """The share of the light that is left."""
    spread: float
    u: float
    v: float
    """The tint that it adds: under a blue sky, shadows are blue."""


SOFT = Shadow(light=0.75, spread=0.25, u=0.0, v=0.0)
"""Under clouds or several lamps, a shadow fades from half of the light to all of it."""


def learn_shadow(samples: Planes, background: Planes, sightings: list[Blobs]) -> Shadow | None:
    """The shadow, if the blobs show one.

    Under one light it is a sharp peak among the shares of light that foreground pixels keep. Unlike a grey
    coat, it is a part of most blobs, is rarely all of one, and lets the ground's texture through. Under a
    diffuse light it is a wide and gentle slope, which is beside the bodies of most blobs.
    """
    patches = joined(
        [
            cut_patches(samples.at(i), background, each.rect, each.inside, 0)
            for i, each in enumerate(sightings)
        ]
    )
    rows = np.flatnonzero(patches.inside[:-2] & patches.inside[2:])[:: 1 + len(patches.inside) // 80_000]
    seen, behind = (pixels[rows].astype(np.float32) - (BLACK, 128, 128) for pixels in patches[:2])
    light = seen[:, 0] / np.maximum(behind[:, 0], 1)
    tint = seen[:, 1:] - light[:, None] * behind[:, 1:]
    neutral = (np.abs(tint).max(axis=1) < 2 * _TINT) & (behind[:, 0] > 30)
    counts = np.histogram(light[neutral], _BINS, (0, 1))[0]
    within = np.convolve(counts, np.ones(5), "same")
    beside = np.maximum(np.roll(within, 6), np.roll(within, -6))
    sharp = np.flatnonzero((within > 2.5 * beside) & (within > 0.08 * len(rows)))
    sharp = sharp[(sharp > 0.25 * _BINS) & (sharp < 0.85 * _BINS)]
    blob = np.searchsorted(patches.start, rows, side="right") - 1
    if not len(sharp):
        further, ground = (pixels[rows + 2, 0] - np.float32(BLACK) for pixels in patches[:2])
        slope = np.abs(further / np.maximum(ground, 1) - light)
        return SOFT if _is_soft(neutral & (np.abs(tint).max(axis=1) < _TINT), light, slope, blob) else None
    lightest = sharp[sharp > sharp[-1] - 6]
    core = neutral & (np.abs(light - (lightest[within[lightest].argmax()] + 0.5) / _BINS) < 0.08)
    spread = np.clip(3 * light[core].std(), 0.06, 0.12)
    shadow = Shadow(float(np.median(light[core])), float(spread), *np.median(tint[core], axis=0).tolist())
    area = np.bincount(blob)
    share = np.bincount(blob, core) / np.maximum(area, 1)
    rest = np.bincount(blob, ~neutral | (light < shadow.light - 0.2) | (light > 1)) / np.maximum(area, 1)
    attached = np.sqrt(area)[(share > 0.1) & (rest > 0.15)].sum() / np.sqrt(area).sum()
    steps = (pixels[rows[core] + 2, 0].astype(np.float32) - pixels[rows[core], 0] for pixels in patches[:2])
    return shadow if attached > 0.6 and not _hides_texture(*steps) else None


def _is_soft(is_grey: Bools, light: Floats, slope: Floats, blob: Ints) -> bool:
    """All are per pixel. `slope` is the step in the share of light over two pixels."""
    is_dim = is_grey & (np.abs(light - SOFT.light) < SOFT.spread)
    if not 1 / 5 < is_dim.sum() / max(len(is_dim), 1) < 1 / 2:
        return False
    area = np.bincount(blob)
    share = np.bincount(blob, is_dim) / np.maximum(area, 1)
    attached = np.average((share > 0.1) & (share < 0.85), weights=np.sqrt(area))
    fades = np.median(slope[is_dim]) < 0.06 and np.ptp(np.quantile(light[is_dim], [0.25, 0.75])) > 0.1
    return bool(attached > 0.6 and fades)


def _hides_texture(seen: Floats, behind: Floats) -> bool:
    """Whether the ground's steps in brightness are gone. A plain floor has none, and cannot say."""
    marked = np.abs(behind) >= 8
    return bool(marked.sum() > 50 and np.median(seen[marked] / behind[marked]) < 0.15)


@kernel()
def discount_shadows(
    evidence: Bytes, busy: Bools, picture: Planes, background: Planes, shadow: Shadow
) -> None:
    """Make shadow count as background, but mildly, so that the cut keeps grey patches inside a body.

    Paler greys stay foreground, as mildly: a shadow's thin rim then costs more outline than it is worth.
    """
    height, width = evidence.shape
    for cell in np.flatnonzero(busy):
        top, left = cell // busy.shape[1] * CELL, cell % busy.shape[1] * CELL
        for row in range(top, min(top + CELL, height)):
            for x in range(left, min(left + CELL, width)):
                ground = max(background.y[row, x] - np.float64(BLACK), 1.0)
                light = (picture.y[row, x] - np.float64(BLACK)) / ground
                spread = shadow.spread + 2 / ground
                if evidence[row, x] > EVEN // 2 and shadow.light - spread < light < 1:
                    at = row // 2, x // 2
                    u = picture.u[at] - 128.0 - light * (background.u[at] - 128.0) - shadow.u
                    v = picture.v[at] - 128.0 - light * (background.v[at] - 128.0) - shadow.v
                    if max(abs(u), abs(v)) < _TINT:
                        most = EVEN // 2 if light < shadow.light + spread else EVEN + EVEN // 4
                        evidence[row, x] = min(evidence[row, x], most)
