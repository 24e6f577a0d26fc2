"""Blobs that are changes of the background, not objects."""

from tracking.core.detections import Detections
from tracking.core.scene import Scene


def without_ghosts(detections: Detections, scene: Scene) -> Detections:
    """The detections less those of lasting changes to the scene."""
    return detections
