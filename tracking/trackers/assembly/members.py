"""Every slot's box: first a guess between the boxes that are sure, then a fit to the mask."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tracking.core.arrays import Bools, Floats
from tracking.core.boxes import around, centres
from tracking.core.detections import Detections
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.trackers.assembly.edges import at_edge, within_picture
from tracking.trackers.assembly.following import STRIDE_S, fitted
from tracking.trackers.assembly.silhouettes import (
    Silhouette,
    body_poses,
    box_poses,
    boxes_of,
    learn_silhouette,
)
from tracking.trackers.assembly.slots import Slots
from tracking.trackers.assembly.usual_sizes import log_scale, usual_sizes

_Fit = Callable[[Bools, Floats], Floats]
"""From the slots that are unsure, and a guess of all poses, to the fitted poses."""
_STEADYING_S = 0.15
_FOREIGN_BLOB = 6
"""A blob this many times its members' area is something else, such as a hand, that covers them."""


def place_members(slots: Slots, detections: Detections, scene: Scene, progress: Progress) -> Floats:
    """A box for each slot, shape (slots, 4). Lone exact boxes stay as they are; shaky ones are steadied."""
    jitters, silhouette = slots.mostly(detections.jitters), _silhouette(slots, detections, scene)
    size = slots.interpolated(slots.box[:, 2:], slots.lone)
    box = slots.interpolated(around(_guess(slots, slots.lone, size), size), slots.seen)
    if jitters.any():
        box[jitters] = _steadied(slots, box, detections, scene)[jitters]
    if silhouette is None:
        return box
    fit = partial(fitted, slots, detections, scene, silhouette, progress)
    if not silhouette.turns and jitters.all() and slots.shakiness > 0.5:
        return _drawn_to_masks(slots, box, scene, fit)
    if not jitters.all():
        placed = (
            _place_turning(slots, detections, scene, fit)
            if silhouette.turns
            else _place_upright(slots, scene, fit)
        )
        box[~jitters] = within_picture(placed, scene)[~jitters]
    return box


def _silhouette(slots: Slots, detections: Detections, scene: Scene) -> Silhouette | None:
    """None without masks. Exact boxes are the likeliest to have one."""
    if detections.mask(int(detections.jitters.argmin())) is None:
        return None
    return learn_silhouette(detections, slots.row[slots.lone & ~at_edge(slots.box, scene)])


def _steadied(slots: Slots, box: Floats, detections: Detections, scene: Scene) -> Floats:
    weight = np.where(slots.seen, detections.confidence[slots.row], 0.02)
    middle, log_size = (
        slots.smoothed(
            values, slots.shakiness * slots.widest_sigma(values, weight, most_s * scene.fps), weight
        )
        for values, most_s in ((centres(box), STRIDE_S), (np.log(box[:, 2:]), 2 * STRIDE_S))
    )
    return around(middle, np.exp(log_size))


def _drawn_to_masks(slots: Slots, box: Floats, scene: Scene, fit: _Fit) -> Floats:
    """A detector's box and a fit to the foreground err independently, so the object is put half way."""
    middle = (centres(box) + slots.interpolated(fit(slots.seen, box_poses(box))[:, :2], slots.seen)) / 2
    return around(slots.smoothed(middle, _STEADYING_S * scene.fps), box[:, 2:])


def _place_upright(slots: Slots, scene: Scene, fit: _Fit) -> Floats:
    """People and vehicles keep their size, so a lone box of another size is fitted like a member."""
    rough = slots.interpolated(slots.box, slots.lone)
    size, sure = usual_sizes(slots, _guess(slots, slots.lone, rough[:, 2:]), scene)
    cut = slots.lone & at_edge(slots.box, scene)
    sure |= cut
    guess = box_poses(around(_guess(slots, sure, size), size))
    poses = fit(slots.seen & ~sure, guess)
    box = slots.interpolated(np.where(sure[:, None], slots.box, boxes_of(poses)), slots.seen)
    middle = slots.smoothed(centres(box), _STEADYING_S * scene.fps)
    middle[~sure] = slots.smoothed(centres(box), STRIDE_S * scene.fps, at=np.flatnonzero(~sure))
    size = np.exp(slots.smoothed(np.log(box[:, 2:]), STRIDE_S * scene.fps, ~cut))
    return np.where(cut[:, None], slots.box, around(middle, size))


def _place_turning(slots: Slots, detections: Detections, scene: Scene, fit: _Fit) -> Floats:
    """An animal's box changes as it turns, so members are ellipses of the length and width they had alone."""
    area, middle = np.maximum(detections.area[slots.row], 1e-6), centres(slots.box)
    whole = slots.lone & ~at_edge(slots.box, scene)
    scale = np.exp(log_scale(slots, np.log(area) / 2, whole, slots.interpolated(middle, slots.seen), scene))
    area /= scale**2
    sure = slots.lone.copy()
    for rows in np.split(np.arange(len(area)), np.flatnonzero(np.diff(slots.path)) + 1):
        if sure[rows].any():
            sure[rows] &= area[rows] < _FOREIGN_BLOB / 2 * np.median(area[rows][sure[rows]])
    unsure = slots.seen & ~sure
    poses = np.zeros((len(area), 5), np.float32)
    anchors = np.unique([side[unsure] for side in slots.anchors(sure)])
    poses[anchors] = body_poses(detections, slots.row[anchors])
    poses[anchors, 4] = np.unwrap(poses[anchors, 4], period=np.pi)
    poses[anchors, 2:4] /= scale[anchors, None]
    poses = slots.interpolated(poses, sure)
    for rows in np.split(anchors, np.flatnonzero(np.diff(slots.path[anchors])) + 1) if len(anchors) else ():
        own = slice(*np.searchsorted(slots.path, slots.path[rows[0]] + np.array([0, 1], np.int32)))
        poses[own, 2:4] = np.median(poses[rows if sure[rows].any() else anchors, 2:4], axis=0)
    poses[:, 2:4] *= scale[:, None]
    poses[:, :2] = _guess(slots, sure, 2 * poses[:, [3, 3]])
    box = boxes_of(fit(unsure, poses))
    size = np.minimum(box[:, 2:], slots.box[:, 2:])
    corner = np.clip(centres(box) - size / 2, slots.box[:, :2], slots.box[:, :2] + slots.box[:, 2:] - size)
    return slots.interpolated(np.where(sure[:, None], slots.box, np.hstack([corner, size])), slots.seen)


def _guess(slots: Slots, sure: Bools, size: Floats) -> Floats:
    """Centres on straight lines between the sure boxes, moved as little as puts them in their blob."""
    middle = centres(slots.box)
    slack = np.abs(slots.box[:, 2:] - size) / 2
    straight = slots.interpolated(middle, sure)
    return slots.interpolated(middle + np.clip(straight - middle, -slack, slack), slots.seen)
