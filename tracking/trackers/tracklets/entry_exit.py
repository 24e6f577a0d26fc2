"""What it costs, in nats, for an object to come into view or leave it."""

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models.entry_exit import border_distance
from tracking.trackers.tracklets.kalman import KalmanTracklets

_AT_BORDER = 2.0
_ELSEWHERE = 10.0
_IN_ARENA = 20.0


def entry_exit_costs(
    tracklets: KalmanTracklets, detections: Detections, scene: Scene, spread: float = 1.0
) -> tuple[Floats, Floats]:
    """Of an entry at each tracklet's start, and of an exit at its end: a Gaussian of `sizes_from_border`.

    The border means nothing in a closed arena, and nothing is to pay as the video starts or ends.
    """

    def cost(rows: Ints, free_frame: int) -> Floats:
        if scene.objects is None:
            distance = sizes_from_border(detections.box[rows], scene)
            price = np.minimum(_AT_BORDER + (distance / spread) ** 2 / 2, _ELSEWHERE)
        else:
            price = np.full(len(rows), _IN_ARENA)
        return np.where(detections.frame[rows] == free_frame, 0, price)

    return cost(tracklets.first_row, scene.first_frame), cost(tracklets.last_row, scene.last_frame)


def sizes_from_border(boxes: Floats, scene: Scene) -> Floats:
    """How far each box is from a way out of the picture, as a multiple of its own size."""
    return border_distance(scene, boxes) / np.sqrt(np.maximum(boxes[:, 2:].prod(axis=1, dtype=float), 1e-6))
