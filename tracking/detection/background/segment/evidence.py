"""How strongly each pixel speaks for an object: its colour distance to the background, in thresholds."""

from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bools, Bytes
from tracking.core.compiled import inner, kernel
from tracking.imaging.planes import Planes

EVEN = 32
"""The evidence of a pixel that lies exactly at the threshold."""
SURE = 3 * EVEN
"""No pixel has more, so that a speck cannot outvote its neighbours."""
CELL = 8
"""Later stages look only at the squares of this side that hold a pixel above the threshold."""


class Sensitivity(NamedTuple):
    """Per pixel, the evidence that one level of difference gives, times 16. Zero where ignored."""

    darker: Bytes
    lighter: Bytes
    colour: Bytes
    """At the size of the chroma planes."""


def sensitivity_for(threshold: np.ndarray) -> Bytes:
    """The sensitivity at which a difference of `threshold` levels is even."""
    return np.minimum(16 * EVEN / threshold + 0.5, 255).astype(np.uint8)


@kernel()
def weigh(picture: Planes, background: Planes, sensitivity: Sensitivity) -> tuple[Bytes, Bools]:
    """The evidence of every pixel, and which cells are busy.

    The arithmetic stays within 16 bits, so that the compiler takes many pixels at a time.
    """
    height, width = picture.y.shape
    evidence = np.empty((height, width), np.uint8)
    peak = np.zeros(((height + CELL - 1) // CELL, (width + CELL - 1) // CELL * CELL), np.uint8)
    pairs = np.empty(width // 2, np.uint16)
    colour = pairs.view(np.uint8)
    for row in range(height):
        if row % 2 == 0:
            u, v, gain = picture.u[row // 2], picture.v[row // 2], sensitivity.colour[row // 2]
            behind_u, behind_v = background.u[row // 2], background.v[row // 2]
            for x in range(width // 2):
                in_u = np.uint8(max(u[x], behind_u[x]) - min(u[x], behind_u[x]))
                in_v = np.uint8(max(v[x], behind_v[x]) - min(v[x], behind_v[x]))
                pairs[x] = _scaled(_length(in_u, in_v), gain[x]) * 0x101
        y, behind, out, top = picture.y[row], background.y[row], evidence[row], peak[row // CELL]
        darker, lighter = sensitivity.darker[row], sensitivity.lighter[row]
        for x in range(width):
            step = np.uint8(max(y[x], behind[x]) - min(y[x], behind[x]))
            down, up = darker[x], lighter[x]
            out[x] = min(_length(_scaled(step, down if y[x] < behind[x] else up), colour[x]), np.uint8(SURE))
        for x in range(width):
            top[x] = max(top[x], out[x])
    busy = np.zeros((len(peak), peak.shape[1] // CELL), np.bool_)
    for row in range(len(peak)):
        for cell in range(busy.shape[1]):
            for x in range(CELL):
                busy[row, cell] |= peak[row, cell * CELL + x] > EVEN
    return evidence, busy


@inner()
def _scaled(step: np.uint8, gain: np.uint8) -> np.uint8:
    return np.uint8(min(np.uint16(np.uint16(step * gain) >> 4), np.uint16(SURE)))


@inner()
def _length(a: np.uint8, b: np.uint8) -> np.uint8:
    """The hypotenuse, to within 12%."""
    return np.uint8(min(np.uint16(max(a, b) + (min(a, b) >> 1)), np.uint16(255)))
