"""Telling objects from changes of the scene: an object gets somewhere on its own."""

import numpy as np

from tracking.core.arrays import Bools, Ints
from tracking.core.boxes import around, centres
from tracking.solvers.counts import Flow
from tracking.trackers.ghosts import travels
from tracking.trackers.group_flow.constants import FALSE_TRACKS
from tracking.trackers.group_flow.problem import FlowProblem
from tracking.trackers.group_flow.routes import Routes
from tracking.trackers.group_flow.tracklets import frames_per_second


def are_objects(routes: Routes, flow: Flow, problem: FlowProblem) -> Bools:
    """Per path: False if it never moves, or was carried in and left behind.

    What is there from start to end is a resting object, and so is one that the detector saw whole.
    """
    tracklets, scene = problem.tracklets, problem.scene
    labels, visited = routes.path_labels(), routes.tracklet
    if scene.objects or problem.drifts:
        return np.ones(labels.max() + 1, bool)
    first, last = (visited[ends] for ends in routes.ends())
    boxes = np.r_[tracklets.first.box[visited], tracklets.last.box[visited]]
    boxes = around(centres(boxes), np.maximum(boxes[:, 2:], scene.object_size_px or 0))
    moves = travels(boxes, np.tile(labels, 2))
    alone = flow.count[visited] == 1
    moves_alone = travels(boxes, np.tile(np.where(alone, labels, len(moves)), 2), len(moves) + 1)[:-1]
    alone_s = np.bincount(labels, alone * tracklets.length[visited]) / scene.fps
    left_behind = ~moves_alone & (alone_s > FALSE_TRACKS.left_behind_s) & (flow.count[last] == 1)
    span = tracklets.last.frame[last] - tracklets.first.frame[first] + 1
    is_resident = span > FALSE_TRACKS.resident * (scene.last_frame - scene.first_frame + 1)
    was_seen_whole = np.bincount(labels, flow.count[visited] <= tracklets.least_objects[visited]) > 0
    return is_resident | was_seen_whole | (moves & ~left_behind)


def uncovered(path: Ints, problem: FlowProblem) -> Ints:
    """A path less its blobs that are far larger than all the animals together: a hand, which hides them."""
    if not problem.scene.objects:
        return path
    in_sight = problem.sizes.in_largest[path] < FALSE_TRACKS.cover * problem.scene.objects
    return path[in_sight] if in_sight.any() else path


def without_carrier(path: Ints, count: Ints, problem: FlowProblem) -> Ints:
    """A path less a beginning or an end in something far larger: the arm that brings or fetches an animal.

    `count` is the number of real objects in each tracklet.
    """
    path = np.sort(path)
    area, length = problem.sizes.relative_area[path], problem.tracklets.length[path]
    if area.max() <= FALSE_TRACKS.cover * area.min():
        return path
    area = area / np.median(area.repeat(length))
    is_lone = count[path] <= 1
    covers = is_lone & (area > FALSE_TRACKS.cover)
    own_s = length * (~is_lone | (area < FALSE_TRACKS.carrier)) / frames_per_second(problem.scene)
    brought = np.flatnonzero(covers & (np.cumsum(own_s) < FALSE_TRACKS.own_s))
    fetched = np.flatnonzero(covers & (np.cumsum(own_s[::-1])[::-1] < FALSE_TRACKS.own_s))
    kept = path[brought.max(initial=-1) + 1 : fetched.min(initial=len(path))]
    return kept if len(kept) else path
