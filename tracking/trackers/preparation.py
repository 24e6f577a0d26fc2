"""What every tracker does to its detections first."""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import areas
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models import size
from tracking.trackers.ghosts import without_ghosts
from tracking.trackers.tracklets.chains import chain_labels, successors


def prepared(detections: Detections, scene: Scene) -> Detections:
    """The detections without ghosts, and with areas that can be compared."""
    return without_ghosts(_on_one_scale(detections), scene)


def _on_one_scale(detections: Detections) -> Detections:
    """A mask fills only a part of its box. Among masks, an estimated box gets the area that theirs fill."""
    jitters = detections.jitters
    if jitters.all() or not jitters.any():
        return detections
    box_area = areas(detections.box).clip(1e-9)
    fill = np.median((detections.area / box_area)[~jitters])
    return replace(detections, area=np.where(jitters, fill * box_area, detections.area))


def relative_areas(detections: Detections, scene: Scene) -> Floats:
    """Each row's area in objects at its place, shape (rows,). Perspective is learnt from sure chains."""
    return size.relative_areas(detections, chain_labels(successors(detections)[0]), scene)
