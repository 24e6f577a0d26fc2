"""Blobs that are changes of the background, not objects.

A real object arrives along a track, and its outline is in the frame, not in the background.
"""

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import areas, centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models.occlusion import near_occluder
from tracking.trackers.tracklets.chains import chain_labels, contacts, successors

_STILL_S = 1.0
_MUDDLED = 0.4
"""An outline that is this strong in the background, against the frame, is no proof of an object."""


def without_ghosts(detections: Detections, scene: Scene) -> Detections:
    """The detections less the marks of things that have left, and changes that nobody came to or from.

    A chain in which the detector saw a whole object is never a ghost.
    """
    if not detections.may_be_fragment.any() or not detections.has_descriptor("outline"):
        return detections
    outline = detections.descriptor("outline", np.arange(len(detections)))
    chain = chain_labels(successors(detections)[0])
    lasting = np.bincount(chain) >= _STILL_S * scene.fps
    ghost = (lasting & ~travels(detections.box, chain) & (_in_background(outline, chain) > 1))[chain]
    if not scene.objects:
        company = contacts(detections)
        ghost |= (~travels(detections.box, company) & (_in_background(outline, company) > _MUDDLED))[company]
    ghost &= np.bincount(chain, detections.least_objects)[chain] == 0
    # The outline of what is filled in behind a sign is the sign's own.
    return detections.select(~ghost | near_occluder(detections.box, scene))


def travels(boxes: Floats, labels: Ints, label_count: int = 0) -> Bools:
    """For each label, whether its boxes' centres spread over more than the size of the largest."""
    order = np.argsort(labels, kind="stable")
    present, starts = np.unique(labels[order], return_index=True)
    points = centres(boxes)[order]
    spread = np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)
    moved = np.zeros(max(labels.max() + 1, label_count), bool)
    moved[present] = (spread**2).sum(axis=1) > np.maximum.reduceat(areas(boxes)[order], starts)
    return moved


def _in_background(outline: Floats, labels: Ints) -> Floats:
    return np.bincount(labels, outline[:, 1]) / (np.bincount(labels, outline[:, 0]) + 1e-9)
