"""Traffic: where all keep to lanes and nobody is seen to turn back, nobody turns back unseen either."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.spatial import KDTree

from tracking.core.arrays import Bools, Floats, Ints, rows_by_label
from tracking.core.boxes import areas, centres
from tracking.core.scene import Scene
from tracking.core.tracks import State, Tracks
from tracking.models.entry_exit import border_distance
from tracking.trackers.group_flow.constants import LANES
from tracking.trackers.group_flow.routes import NOWHERE, Routes
from tracking.trackers.group_flow.tracklets import Tracklets

_SAMPLES = 2000


@dataclass(frozen=True, eq=False)
class Lanes:
    """Some places, shape (n, 2), and the unit vector along which each is passed."""

    points: KDTree
    heading: Floats

    def direction(self, points: Floats) -> Floats:
        """The mean way of the lanes nearest to some points, as a unit vector."""
        way = self.heading[self.points.query(points)[1]].sum(axis=0)
        return way / (np.linalg.norm(way) + 1e-9)


@dataclass(frozen=True, eq=False)
class Headings:
    """Which way each tracklet goes."""

    unit: Floats
    """The unit vector of a lone one that clearly moves and is clear of the border, else 0; shape (n, 2)."""
    stretch: Ints
    """The same along a chain until it touches the border, where one may leave and one enter."""
    at_border: Bools

    @classmethod
    def of(cls, tracklets: Tracklets, is_lone: Bools, scene: Scene) -> "Headings":
        """From the way between each tracklet's ends."""
        at_border = tracklets.mean(border_distance(scene, tracklets.detections.box) < 1) > 0
        way = centres(tracklets.last.box) - centres(tracklets.first.box)
        length = np.linalg.norm(way, axis=1)
        moves = is_lone & ~at_border & (length > LANES.least_way * tracklets.first.size)
        order, stretch = np.argsort(tracklets.start), np.empty(len(tracklets), int)
        stretch[order] = np.cumsum(at_border[order]) + tracklets.chain[order]
        return cls(way * (moves / (length + 1e-9))[:, None], stretch, at_border)

    def keep_on(self) -> bool:
        """Whether hardly anybody is seen to turn back."""
        moving = np.flatnonzero(self.unit.any(axis=1))
        _, first, label = np.unique(self.stretch[moving], return_index=True, return_inverse=True)
        agrees = (self.unit[moving] * self.unit[moving[first[label]]]).sum(axis=1) > LANES.turned_back
        return bool(len(moving) and agrees.mean() >= LANES.keeps_on)


def lanes_of(tracklets: Tracklets, headings: Headings) -> Lanes | None:
    """None unless those who pass the same place go the same way."""
    moving = np.flatnonzero(headings.unit.any(axis=1))[:_SAMPLES]
    stretch, unit, points = (
        headings.stretch[moving],
        headings.unit[moving],
        centres(tracklets.first.box[moving]),
    )
    if len(set(stretch)) < LANES.least_chains:
        return None
    lanes = Lanes(KDTree(points), unit)
    near = lanes.points.query(points, LANES.least_chains)[1]
    other = near[np.arange(len(near)), (stretch[near] != stretch[:, None]).argmax(axis=1)]
    return lanes if ((unit * unit[other]).sum(axis=1) > 0).mean() >= LANES.same_way else None


def cut_at_reversals(routes: Routes, tracklets: Tracklets, headings: Headings, anywhere: bool) -> Routes:
    """Cut each path that is next seen going the other way, or behind where it was: that is somebody else.

    Unless `anywhere`, only where it was at the border in between.
    """
    unit = headings.unit
    onward, moves = routes.onward.copy(), np.asarray(unit.any(axis=1))[routes.tracklet]
    for visits in rows_by_label(routes.path_labels()).values():
        path, seen = routes.tracklet[visits], np.flatnonzero(moves[visits])
        before, after = path[seen[:-1]], path[seen[1:]]
        way = centres(tracklets.first.box[after]) - centres(tracklets.last.box[before])
        size = np.maximum(tracklets.last.size[before], tracklets.first.size[after])
        is_behind = (way * unit[before]).sum(axis=1) < -size
        turned = (unit[before] * unit[after]).sum(axis=1) < LANES.turned_back
        was_out = np.diff(np.cumsum(headings.at_border[path])[seen]) > 0
        was_unseen = (headings.stretch[before] != headings.stretch[after]) & (anywhere | was_out)
        for index in np.flatnonzero((is_behind | turned) & was_unseen):
            between = path[seen[index] : seen[index + 1]]
            farthest = (centres(tracklets.last.box[between]) @ unit[before[index]]).argmax()
            onward[visits[seen[index] + farthest]] = NOWHERE
    return Routes(routes.tracklet, onward)


def going_forwards(tracks: Tracks, lanes: Lanes, scene: Scene) -> Tracks:
    """The tracks with no step back along their lane, where a guess within a jam's blob made one."""
    box = tracks.box.copy()
    for rows in tracks.rows_by_id().values():
        points, is_guess = centres(box[rows]), tracks.state[rows] != State.OBSERVED
        way = lanes.direction(points[~is_guess] if not is_guess.all() else points)
        along = points @ way
        size = float(np.sqrt(np.median(areas(box[rows]))))
        # One that was seen to go against the lane, or round a corner, is believed.
        steps = np.diff(along)[~is_guess[1:] & ~is_guess[:-1]]
        if not is_guess.any() or (len(steps) and np.median(steps) < -LANES.least_way * size / scene.fps):
            continue
        forwards = isotonic_regression(along, weights=np.where(is_guess, LANES.guess_weight, 1)).x
        stays = np.abs(forwards - along) < LANES.jitter * size
        if stays.any():
            aside = points - along[:, None] * way
            aside = np.transpose([np.interp(forwards, forwards[stays], axis) for axis in aside[stays].T])
            box[rows, :2] += (aside + forwards[:, None] * way - points) * ~stays[:, None]
    return replace(tracks, box=box)
