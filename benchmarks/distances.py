"""How true measured distances are when every box has a pixel of noise."""

from collections.abc import Callable

import numpy as np

from tracking.analytics.paths import paths_of
from tracking.core.arrays import Floats
from tracking.core.boxes import around
from tracking.core.layout import Layout
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks

STEPS_PX = (0.05, 0.53, 2.1, 5.3, 9.7, 23)
SIZES_PX = (8, 150)
SHAPES: dict[str, Callable[[Floats], tuple[Floats, Floats]]] = {
    "straight": lambda way: (0.6 * way, 0.8 * way),
    "circle, radius 20 px": lambda way: (20 * np.cos(way / 20), 20 * np.sin(way / 20)),
    "slalom, 40 px wide": lambda way: (0.7 * way, 20 * np.sin(way / 30)),
    "right angle every 50 px": lambda way: (way / 2**0.5, np.abs(way % 100 - 50) / 2**0.5),
    "40 px, then as long at rest": lambda way: (way // 80 * 40 + np.minimum(way % 80, 40), 0 * way),
}


def main() -> None:
    """Per shape and speed, the error in per cent for the size of box that fares worse."""
    print("| Pixels per frame |", " | ".join(map(str, STEPS_PX)), "|")
    for name, shape in SHAPES.items():
        errors = []
        for step in STEPS_PX:
            way = np.arange(0, 2000, step)
            true_px = _raw_px(np.column_stack(shape(np.linspace(0, way[-1], 200_000))))
            noisy = _with_noise(np.column_stack(shape(way)))
            errors.append(
                max((100 * (_measured_px(noisy, size) / true_px - 1) for size in SIZES_PX), key=abs)
            )
        print(f"| {name} |", " | ".join(f"{error:+.1f}" for error in errors), "|")
    still = _with_noise(np.zeros((15_000, 2)))
    measured_px = max(_measured_px(still, size) for size in SIZES_PX)
    print(f"Still for {len(still):,} frames: {measured_px:.0f} px of a raw {_raw_px(still):,.0f} px")


def _with_noise(points: Floats) -> Floats:
    return points + np.random.default_rng(0).normal(size=points.shape)


def _raw_px(points: Floats) -> float:
    return float(np.hypot(*np.diff(points, axis=0).T).sum())


def _measured_px(points: Floats, size_px: float) -> float:
    track = Tracks.of(1 + np.arange(len(points)), 1, around(points, np.full(2, float(size_px))))
    paths = next(paths_of(track, Timeline.steady(len(points), 25), Layout()))
    return float(paths.lengths(paths.place).sum())


if __name__ == "__main__":
    main()
