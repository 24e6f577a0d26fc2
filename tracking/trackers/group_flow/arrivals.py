"""Telling objects from changes of the scene: an object gets somewhere on its own."""

import numpy as np

from tracking.core.arrays import Bools, Ints
from tracking.core.boxes import around, centres
from tracking.trackers.ghosts import travels
from tracking.trackers.group_flow.clues import Clues
from tracking.trackers.group_flow.network import Flow
from tracking.trackers.group_flow.routes import Routes

_LASTING_S = 3.0
_GLIMPSE_S = 0.3
_FOREIGN = 4


def are_objects(routes: Routes, flow: Flow, clues: Clues) -> Bools:
    """False for what never moves, was carried in and left behind, or is a blob's passing excess of area.

    What is there from start to end stays, since the survey found it to be a resting object.
    """
    tracklets, evidence, scene = clues.tracklets, clues.evidence, clues.scene
    labels, visited = routes.path_labels(), routes.tracklet
    if scene.objects or not clues.detections.are_blobs:
        return np.ones(labels.max() + 1, bool)
    first, last = (
        visited[order][np.unique(labels[order], return_index=True)[1]]
        for order in (slice(None), slice(None, None, -1))
    )
    boxes = np.r_[tracklets.head.box[visited], tracklets.tail.box[visited]]
    boxes = around(centres(boxes), np.maximum(boxes[:, 2:], scene.object_size_px or 0))
    moves = travels(boxes, np.tile(labels, 2))
    alone = flow.count[visited] == 1
    moves_alone = travels(boxes, np.tile(np.where(alone, labels, len(moves)), 2), len(moves) + 1)[:-1]
    alone_s = np.bincount(labels, alone * tracklets.length[visited]) / scene.fps
    left_behind = ~moves_alone & (alone_s > _LASTING_S) & (flow.count[last] == 1)
    by_area_only = evidence.unexplained(first, last) & (alone_s < _GLIMPSE_S)
    span = tracklets.tail.frame[last] - tracklets.head.frame[first] + 1
    resident = span > 0.9 * (scene.last_frame - scene.first_frame + 1)
    return resident | (moves & ~left_behind & ~by_area_only)


def uncovered(path: Ints, clues: Clues) -> Ints:
    """A path less its blobs that are far larger than all the animals together: a hand, which hides them."""
    if not clues.scene.objects:
        return path
    in_sight = clues.sizes.fewest[path] < _FOREIGN * clues.scene.objects
    return path[in_sight] if in_sight.any() else path
