"""Where a box may show only a part of its object."""

import numpy as np

from tracking.core.arrays import Bools, Floats
from tracking.core.scene import Scene


def near_occluder(boxes: Floats, scene: Scene) -> Bools:
    """Whether a good part of the box, or of what lies just above and below it, is an occluder."""
    if scene.occluders is None or not scene.occluders.any():
        return np.zeros(len(boxes), bool)
    cells = np.array(scene.occluders.shape[::-1])
    scale = (cells / (scene.width, scene.height)).astype(np.float32)
    table = np.pad(scene.occluders.cumsum(0, dtype=np.int32).cumsum(1, dtype=np.int32), (1, 0))
    (left, top), (right, bottom) = (
        ((boxes[:, :2] + share * boxes[:, 2:]) * scale).astype(np.int32).clip(0, cells).T
        for share in (-0.1, 1.1)
    )
    hidden = table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left]
    return hidden > 0.05 * (right - left) * (bottom - top)
