"""Where things can come into view and leave it."""

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.scene import Scene


def border_distance(scene: Scene, boxes: Floats) -> Floats:
    """Pixels from each box to the picture's edge or to a place where nothing is detected."""
    near, far = boxes[:, :2], boxes[:, :2] + boxes[:, 2:]
    size = np.array([scene.width, scene.height], boxes.dtype)
    distance = np.minimum(near, size - far).min(axis=1).clip(0)
    if scene.arenas is None or scene.arenas.all():
        return distance
    import cv2

    cells = np.array(scene.arenas.shape[::-1])
    to_unseen = cv2.distanceTransform((scene.arenas > 0).astype(np.uint8), cv2.DIST_L2, 3) - 1
    for share in [(0, 0), (0.5, 0), (1, 0), (0, 0.5), (1, 0.5), (0, 1), (0.5, 1), (1, 1)]:
        x, y = ((near + boxes[:, 2:] * share) * cells / size).astype(int).clip(0, cells - 1).T
        distance = np.minimum(distance, to_unseen[y, x].clip(0) * size[0] / cells[0])
    return distance
