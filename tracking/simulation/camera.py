"""What comes between a scene and its video, and makes detection hard."""

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats
from tracking.simulation.brush import Brush


@dataclass(frozen=True)
class Camera:
    """The conditions of a recording. None of them is an object, so none is in the truth."""

    noise: float = 1.5
    """The sensor's standard deviation, in grey levels."""
    light_change: float = 0.0
    """The share by which the light grows, or fades if negative, from the first frame to the last."""
    exposure_steps: tuple[tuple[float, float], ...] = ()
    """Times in seconds, each with the gain from then on."""
    shadows: bool = False
    """Every actor casts one, about as large as itself."""
    flicker: bool = False
    """A burnt-in clock at the top left and leaves in the wind at the top right."""
    hand_s: tuple[float, float] | None = None
    """From when to when a hand reaches in from below."""
    grey: bool = False
    sway_px: float = 0.0
    """How far the camera swings to either side."""

    def offsets(self, times_s: Floats) -> Floats:
        """How far the picture has moved at each time."""
        return self.sway_px * np.sin(np.multiply.outer(times_s, (0.9, 1.3))) * (1, 0.5)

    def record(self, canvas: Bytes, time_s: float, duration_s: float, rng: np.random.Generator) -> Bytes:
        """The picture as this camera takes it, but for the noise."""
        height, width = canvas.shape[:2]
        if self.hand_s and self.hand_s[0] < time_s < self.hand_s[1]:
            _hand(canvas, float(np.sin(np.pi * np.interp(time_s, self.hand_s, (0, 1)))))
        if self.flicker:
            _flicker(canvas, time_s, rng)
        if self.sway_px:
            move = np.column_stack([np.eye(2), self.offsets(np.array(time_s))])
            cv2.warpAffine(canvas.copy(), move, (width, height), canvas, borderMode=cv2.BORDER_REFLECT)
        exposure = [1.0, *(gain for from_s, gain in sorted(self.exposure_steps) if from_s <= time_s)][-1]
        if (gain := exposure * (1 + self.light_change * time_s / duration_s)) != 1:
            cv2.convertScaleAbs(canvas, canvas, gain)
        return canvas


def cast_shadows(canvas: Bytes, boxes: Iterable[tuple[Floats, bool]]) -> None:
    """Darken the ground beside each box; the flag says whether it is seen from above."""
    light = np.full_like(canvas, 255)
    for box, from_above in boxes:
        brush = Brush.inside(light, box)
        if from_above:
            brush.oval((175, 175, 175), 0.8, 0.8, 0.45, 0.45)
        else:
            lean = 0.7 * box[3] / box[2]
            brush.polygon((175, 175, 175), [(0.1, 1), (0.9, 0.95), (0.9 + lean, 1.2), (0.1 + lean, 1.3)])
    cv2.multiply(canvas, cv2.blur(light, (3, 3)), canvas, 1 / 255)


def _hand(canvas: Bytes, reach: float) -> None:
    height, width = canvas.shape[:2]
    brush = Brush.inside(canvas, (0.5 * width, (1 - 0.6 * reach) * height, 0.2 * height, 0.7 * height))
    skin = (150, 104, 84)
    brush.block(skin, 0.22, 0.3, 0.78, 1)
    brush.oval(skin, 0.5, 0.26, 0.42, 0.13)
    for finger in (0.14, 0.38, 0.62, 0.86):
        brush.stroke(skin, [(0.15 + 0.7 * finger, 0.2), (finger, 0.03)], 0.05)


def _flicker(canvas: Bytes, time_s: float, rng: np.random.Generator) -> None:
    height, width = canvas.shape[:2]
    canvas[2:20, 2:76] = 20
    cv2.putText(canvas, f"{time_s:07.2f}", (4, 16), cv2.FONT_HERSHEY_SIMPLEX, 0.5, (240, 240, 240))
    brush = Brush.inside(canvas, (0.88 * width, 0, 0.12 * width, 0.12 * height))
    for x, y in rng.random((25, 2)):
        brush.oval((48, 96, 52), x, y, 0.06, 0.08)
