"""The empty scenes, and what stands in front of the actors."""

from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.simulation.actor import Colour
from tracking.simulation.brush import Brush, shade

Size = tuple[int, int]

PLAZA_TOP = 0.3
"""Where the paving begins, as a share of the height."""
STOP_LINE = 0.62
"""Where traffic waits, as a share of the width, counted from the side that it comes from."""
_IRON, _LEAVES = (58, 66, 76), (86, 134, 82)
_FRONTS = ((214, 160, 132), (230, 212, 178), (168, 190, 198), (222, 190, 140), (190, 146, 134))


class Bar(NamedTuple):
    """An upright post that hides whatever passes behind it."""

    left: int
    top: int
    width: int
    height: int


def plaza(size: Size, rng: np.random.Generator) -> Bytes:
    """A paved square before a row of shops, seen from an upper floor."""
    brush = _blank(size, (172, 168, 160))
    depths = PLAZA_TOP + (1 - PLAZA_TOP) * np.linspace(0, 1, 17) ** 1.3
    for row, (far, near) in enumerate(zip(depths, depths[1:] - 0.004, strict=False)):
        for left in np.arange(-0.55, 0.55, 0.05) + row % 2 * 0.025:
            corners = ((left, far), (left + 0.048, far), (left + 0.048, near), (left, near))
            stone = (204, 190, 172) if row % 5 == 2 else (206, 203, 195)
            slab = [(0.5 + x * (0.8 + 0.7 * y), y) for x, y in corners]
            brush.polygon(shade(stone, rng.uniform(0.965, 1.025)), slab)
    for number, left in enumerate(np.arange(0, 1, 0.2)):
        box = np.array([left, 0, 0.2, PLAZA_TOP]) * (size * 2)
        _shop(Brush.inside(brush.canvas, box), _FRONTS[number], _FRONTS[number - 2])
    for x in (0.2, 0.6, 0.8):
        _tree(Brush.inside(brush.canvas, np.array([x - 0.06, 0.04, 0.12, 0.3]) * (size * 2)), rng)
    return _grained(brush.canvas, rng)


def road(size: Size, rng: np.random.Generator) -> Bytes:
    """Two lanes, a cycle track and a pavement."""
    brush = _blank(size, (128, 160, 108))
    brush.block((136, 138, 142), 0, 0.2, 1, 0.6)
    brush.block((170, 142, 132), 0, 0.6, 1, 0.74)
    brush.block((202, 199, 191), 0, 0.74, 1, 0.94)
    for left in np.arange(0.01, 1, 0.08):
        brush.block((228, 228, 222), left, 0.397, left + 0.04, 0.403)
    brush.block((228, 228, 222), STOP_LINE + 0.005, 0.41, STOP_LINE + 0.013, 0.59)
    brush.block((228, 228, 222), 0.987 - STOP_LINE, 0.21, 0.995 - STOP_LINE, 0.39)
    return _grained(brush.canvas, rng)


def tank(size: Size, floor: Colour, rng: np.random.Generator) -> Bytes:
    """A box seen from above, lit a little unevenly."""
    brush = _blank(size, shade(floor, 0.8))
    brush.block(floor, 0.02, 0.02, 0.98, 0.98)
    y, x = np.ogrid[-1 : 1 : size[1] * 1j, -1 : 1 : size[0] * 1j]
    return _grained((brush.canvas * (1 - 0.06 * (x**2 + y**2))[..., None]).astype(np.uint8), rng)


def paint_bar(canvas: Bytes, bar: Bar) -> None:
    """A round iron post, lit from the left."""
    face = canvas[bar.top : bar.top + bar.height, bar.left : bar.left + bar.width]
    face[:] = np.linspace(1.5, 0.8, bar.width)[: face.shape[1], None] * _IRON


def paint_lantern(canvas: Bytes, bar: Bar) -> None:
    """What makes a post a street lamp."""
    brush = Brush.inside(
        canvas, (bar.left - 1.5 * bar.width, bar.top - 5 * bar.width, 4 * bar.width, 5 * bar.width)
    )
    brush.polygon(_IRON, [(0.5, 0), (1, 0.28), (0.78, 1), (0.22, 1), (0, 0.28)])
    brush.polygon((252, 240, 196), [(0.17, 0.36), (0.83, 0.36), (0.69, 0.88), (0.31, 0.88)])


def _shop(brush: Brush, wall: Colour, awning: Colour) -> None:
    brush.block(wall, 0, 0, 1, 1)
    brush.block(shade(wall, 0.8), 0, 0.93, 1, 1)
    brush.block(shade(wall, 0.88), 0.985, 0, 1, 1)
    for left in (0.12, 0.42, 0.72):
        brush.block((244, 240, 230), left - 0.015, 0.04, left + 0.175, 0.33)
        brush.block((112, 138, 158), left, 0.06, left + 0.16, 0.3)
        brush.block((244, 240, 230), left + 0.077, 0.06, left + 0.083, 0.3)
    brush.block((128, 152, 166), 0.1, 0.56, 0.62, 0.88)
    brush.polygon((152, 174, 186), [(0.22, 0.88), (0.36, 0.56), (0.46, 0.56), (0.32, 0.88)])
    brush.block(shade(awning, 0.62), 0.7, 0.56, 0.88, 1)
    for stripe, left in enumerate(np.arange(0.06, 0.93, 0.08)):
        colour = (246, 242, 232) if stripe % 2 else shade(awning, 0.8)
        brush.block(colour, left, 0.44, left + 0.08, 0.58)
        brush.oval(colour, left + 0.04, 0.58, 0.038, 0.03)


def _tree(brush: Brush, rng: np.random.Generator) -> None:
    brush.oval((168, 164, 156), 0.56, 0.97, 0.3, 0.04)
    brush.block((112, 88, 68), 0.47, 0.45, 0.53, 0.96)
    for light in np.linspace(0.75, 1.3, 40):
        x, y = rng.uniform(-1, 1, 2) * (0.27, 0.15) * (1.75 - light)
        radius = rng.uniform(0.1, 0.2) * (1.9 - light)
        brush.oval(
            shade(_LEAVES, light), 0.6 + x - 0.1 * light, 0.46 + y - 0.14 * light, radius, radius * 0.7
        )


def _blank(size: Size, colour: Colour) -> Brush:
    return Brush.inside(np.full((size[1], size[0], 3), colour, np.uint8), (0, 0, *size))


def _grained(canvas: Bytes, rng: np.random.Generator) -> Bytes:
    grain = cv2.GaussianBlur(rng.normal(0, 5, canvas.shape[:2]), (0, 0), 0.9)
    return np.clip(canvas + grain[..., None], 0, 255).astype(np.uint8)
