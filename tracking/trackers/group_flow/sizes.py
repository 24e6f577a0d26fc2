"""How large one object is at each place, and how much objects differ."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Bools, Floats, ranks_within
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.descriptors import shape
from tracking.models.entry_exit import border_distance
from tracking.models.perspective import fit_perspective
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.tracklets import Tracklets, frames_per_second

_CONVEX = 0.92
"""A blob that fills this much of its ellipse has no waist at which two objects could meet."""
_UPRIGHT = 1.6
_SELDOM = 0.1
"""Where more boxes than this are wider than high, objects turn or drive, and their height says little."""
_TWO_ABREAST = 2.6
"""Upright bodies side by side leave no waist, so up to this area their shape says nothing."""
_ODD_SIZE = 2.0
"""A lone traveller this many times larger or smaller than usual is of another kind."""


@dataclass(frozen=True, eq=False)
class Sizes:
    """Areas as multiples of a typical object's at the same place."""

    of_tracklet: Floats
    fewest: Floats
    most: Floats
    """The objects that would fill it if they were of the scene's largest kind, and of its smallest."""
    least: Floats
    """Its area in objects of the smallest kind, whatever its shape."""


def learn_sizes(detections: Detections, tracklets: Tracklets, links: Links, scene: Scene) -> Sizes:
    """Perspective from how each chain's size changes as it moves; the rest from chains that hold one."""
    area = np.log(np.maximum(tracklets.mean(detections.area), 1e-6))
    middle = detections.box[tracklets.rows[tracklets.start + tracklets.length // 2]]
    clear = np.minimum(*(border_distance(scene, tips.box) for tips in (tracklets.head, tracklets.tail))) > 1
    slenderness = middle[:, 3] / np.maximum(middle[:, 2], 1e-6)
    # A couple far away has the area of one person nearby, but not the height.
    never_lie = np.average(slenderness < 1, weights=tracklets.length * np.exp(area / 2)) < _SELDOM
    gauge = 2 * np.log(np.maximum(tracklets.mean(detections.box[:, 3]), 1e-3)) if never_lie else area
    points = centres(middle)
    area -= fit_perspective(gauge, points, tracklets.chain, tracklets.length * clear, scene)(points)

    single = _single_chains(tracklets, links)[tracklets.chain]
    seconds = (np.diff(tracklets.chain_start) / frames_per_second(scene))[tracklets.chain]
    weight = tracklets.length * np.minimum(seconds, 1) * (0.02 + single) * (0.02 + clear)
    weight = weight * np.exp(np.minimum(area - _median(area, weight * np.exp(area / 2)), 0))
    if scene.objects:
        weight *= 1e-6 + _among_largest(detections, tracklets, scene.objects)
    for _ in range(2):
        area -= _median(area, weight)
        weight = weight * np.where(area < np.log(1.3), 1, 0.1)

    travellers = _travels(detections, tracklets)[tracklets.chain] & single & clear & (seconds >= 1)
    upright = _median(slenderness, weight) > _UPRIGHT
    area = np.exp(area)
    one_piece = area > (_TWO_ABREAST if upright else 0)
    if detections.has_descriptor("shape"):
        sums = detections.descriptor_sums("shape", tracklets.labels(), len(tracklets))
        fill = sums[:, shape.FILL] / tracklets.length
        one_piece &= fill > (_CONVEX if upright else min(_CONVEX, _median(fill, weight) - 0.04))
    else:
        one_piece &= travellers
    small = travellers & (area < 1 / _ODD_SIZE)
    large = travellers & one_piece & (area > 0.85 * _ODD_SIZE)
    enough = max(2, 0.02 * travellers.sum())
    least = area / (np.quantile(area[small], 0.25) if small.sum() >= enough else 1.0)
    fewest = area / (np.quantile(area[large], 0.9) if large.sum() >= enough else 1.0)
    if scene.objects:
        return Sizes(area, fewest, least, least)
    fewest, most = (np.where(one_piece, np.minimum(many, 1.1), many) for many in (fewest, least))
    return Sizes(area, fewest, most, least)


def _single_chains(tracklets: Tracklets, links: Links) -> Bools:
    """Chains that neither begin with a merge nor end with a split."""
    count = len(tracklets.chain_start) - 1
    tail, head = links.tail[links.touching], links.head[links.touching]
    part = tracklets.tail.size[tail] / tracklets.head.size[head]
    parents = np.bincount(tracklets.chain[head[(part > 0.45) & (part < 0.92)]], minlength=count)
    children = np.bincount(tracklets.chain[tail[(part < 1 / 0.45) & (part > 1 / 0.92)]], minlength=count)
    return (parents < 2) & (children < 2)


def _among_largest(detections: Detections, tracklets: Tracklets, count: int) -> Bools:
    """Tracklets that begin as one of the `count` largest blobs of their frame."""
    return ranks_within(detections.frame, -detections.area)[tracklets.head.row] < count


def _travels(detections: Detections, tracklets: Tracklets) -> Bools:
    """Chains that end several of their own sizes from where they began."""
    first, last = tracklets.rows[tracklets.chain_start[:-1]], tracklets.rows[tracklets.chain_start[1:] - 1]
    way = np.linalg.norm(centres(detections.box[last]) - centres(detections.box[first]), axis=1)
    return way > 3 * np.sqrt((detections.area[first] + detections.area[last]) / 2)


def _median(values: Floats, weights: Floats) -> float:
    return float(np.quantile(values, 0.5, weights=weights + 1e-300, method="inverted_cdf"))
