"""The times of all frames in a few numbers, for the browser."""

import numpy as np

from tracking.core.arrays import Floats

_TOLERANCE_FRAMES = 0.2


def clock_knots(times_s: Floats, fps: float) -> dict[str, list[float]]:
    """Frames and times between which straight lines place every frame to within a fifth of one.

    A steady rate needs two knots however long the video is. The last knot is where the last frame ends.
    """
    times_s = np.append(times_s, times_s[-1] + 1 / fps)
    places = np.arange(len(times_s))
    knots = places[[0, -1]]
    while (wrong := np.abs(np.interp(times_s, times_s[knots], knots) - places) > _TOLERANCE_FRAMES).any():
        ends = np.unique(np.searchsorted(knots, places[wrong]))
        knots = np.union1d(knots, (knots[ends - 1] + knots[ends]) // 2)
    return {"frames": (knots + 1).tolist(), "times": times_s[knots].round(6).tolist()}
