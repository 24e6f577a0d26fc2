"""People who cross a square."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from tracking.simulation.actor import Actor, Colour

WIDTH_PER_HEIGHT = 0.36
_TOPS = (
    (204, 52, 48), (36, 98, 190), (236, 168, 24), (26, 132, 96), (128, 62, 162), (232, 104, 36),
    (20, 150, 176), (206, 66, 134), (52, 56, 70), (116, 150, 36), (124, 76, 44),
)  # fmt: skip
_TROUSERS = ((40, 52, 88), (44, 44, 50), (96, 76, 56), (62, 88, 128), (78, 84, 72))
_SKINS = ((226, 172, 138), (190, 132, 96), (126, 84, 58))
_HAIRS = ((38, 30, 28), (92, 58, 34), (150, 106, 52), (70, 66, 66))


def outfit(number: int) -> tuple[Colour, ...]:
    """Top, trousers, skin and hair. People with numbers near each other look different."""
    return tuple(choices[number % len(choices)] for choices in (_TOPS, _TROUSERS, _SKINS, _HAIRS))


@dataclass(frozen=True)
class Walk:
    """One way across the picture. Depths are shares of the picture's height, at the feet."""

    start_s: float
    rightwards: bool
    depths: tuple[float, float]
    """Where it begins and ends."""
    pace: float = 1.0
    """In body heights per second."""
    bend: float = 0.0
    stature: float = 1.0
    stop: tuple[float, float] | None = None
    """At what share of the way the walker stops, and for how many seconds."""

    @classmethod
    def random(cls, start_s: float, nearest: float, rng: np.random.Generator) -> "Walk":
        """Any walk whose feet stay below a depth."""
        first, last = rng.uniform(nearest, 0.94, 2)
        pace, bend, stature = rng.uniform((0.85, -0.04, 0.92), (1.35, 0.04, 1.08))
        return cls(start_s, bool(rng.random() < 0.5), (first, last), pace, bend, stature)

    def companion(self) -> "Walk":
        """Someone who joins this walker for the middle of the way."""
        first, last = self.depths
        side = -0.14 if first + last > 1.4 else 0.14
        apart = (first + side, last + side)
        return replace(self, start_s=self.start_s + 0.22, depths=apart, bend=self.bend - 0.9 * side)


def walker(
    walk: Walk, number: int, size: tuple[int, int], height_px: float, fps: float, perspective: float = 0.6
) -> Actor:
    """The actor who takes a walk. People are `height_px` tall at a depth of 0.7."""
    width, height = size
    length_px = width + height_px
    speeds = np.full(round(length_px / (walk.pace * height_px) * fps) + 1, 1.0)
    if walk.stop:
        speeds = np.insert(speeds, round(walk.stop[0] * len(speeds)), np.zeros(round(walk.stop[1] * fps)))
        speeds = uniform_filter1d(speeds, max(1, round(0.6 * fps)))
    done = np.cumsum(speeds) / speeds.sum()
    depth = np.interp(done, (0, 1), walk.depths) + walk.bend * np.minimum(1, 1.3 * np.sin(np.pi * done))
    x = (done if walk.rightwards else 1 - done) * length_px - height_px / 2
    tall = height_px * walk.stature * (1 + perspective * (depth - 0.7))
    feet, sizes = np.column_stack([x, depth * height]), np.outer(tall, (WIDTH_PER_HEIGHT, 1))
    return Actor.standing("walker", outfit(number), round(walk.start_s * fps) + 1, feet, sizes)
