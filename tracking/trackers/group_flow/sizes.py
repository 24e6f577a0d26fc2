"""How many objects would fill each tracklet, given the scene's perspective and its kinds of object."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Bools, Floats
from tracking.core.boxes import centres
from tracking.core.scene import Scene
from tracking.descriptors import shape
from tracking.models.entry_exit import border_distance
from tracking.models.perspective import fit_perspective, log_gauge
from tracking.trackers.group_flow.constants import SIZES
from tracking.trackers.group_flow.links import Links
from tracking.trackers.group_flow.tracklets import Tracklets, frames_per_second


@dataclass(frozen=True, eq=False)
class Sizes:
    """Each tracklet's area in objects at its place. All have shape (tracklets,)."""

    relative_area: Floats
    """In typical objects."""
    in_smallest: Floats
    """In objects of the scene's smallest kind."""
    in_largest: Floats
    """In objects of the scene's largest kind."""
    is_one_body: Bools
    """Whether its shape is that of one object, however large."""


def learn_sizes(tracklets: Tracklets, links: Links, scene: Scene) -> Sizes:
    """Perspective from how each chain's size changes as it moves; the rest from chains that hold one."""
    middle = tracklets.detections.box[tracklets.rows[tracklets.start + tracklets.length // 2]]
    slenderness = middle[:, 3] / np.maximum(middle[:, 2], 1e-6)
    is_uncut = np.minimum(*(border_distance(scene, end.box) for end in (tracklets.first, tracklets.last))) > 1
    is_single = _single_chains(tracklets, links)[tracklets.chain]
    seconds = (np.diff(tracklets.chain_start) / frames_per_second(scene))[tracklets.chain]

    log_area = _without_perspective(tracklets, centres(middle), slenderness, is_uncut, scene)
    weight = (
        tracklets.length
        * np.minimum(seconds, 1)
        * (SIZES.doubtful_weight + is_single)
        * (SIZES.doubtful_weight + is_uncut)
    )
    area, weight = _in_typical_objects(log_area, weight, tracklets, scene)

    travels = _travels(tracklets)[tracklets.chain] & is_single & is_uncut
    if scene.objects:
        travels &= tracklets.among_largest(scene.objects) > 0.5
    is_upright = _median(slenderness, weight) > SIZES.upright
    one_body = (
        _is_convex(tracklets, weight, is_upright) if tracklets.detections.has_descriptor("shape") else travels
    )
    one_body = one_body & (area > SIZES.two_abreast * is_upright)
    small, large = travels & (area < SIZES.small_kind), travels & one_body & (area > SIZES.large_kind)
    enough = max(2, SIZES.least_kind_share * travels.sum())
    in_smallest = area / (np.quantile(area[small], SIZES.small_quantile) if small.sum() >= enough else 1.0)
    in_largest = area / (np.median(area[large]) if large.sum() >= enough else 1.0)
    return Sizes(area, in_smallest, in_largest, one_body)


def _without_perspective(
    tracklets: Tracklets, points: Floats, slenderness: Floats, is_uncut: Bools, scene: Scene
) -> Floats:
    """Log areas, as if all were seen in the middle of the picture."""
    detections = tracklets.detections
    log_area = np.log(np.maximum(tracklets.mean(detections.area), 1e-6))
    gauge = log_gauge(log_area, tracklets.mean(detections.box[:, 3]), slenderness < 1, tracklets.length)
    return log_area - fit_perspective(gauge, points, tracklets.chain, tracklets.length * is_uncut, scene)(
        points
    )


def _in_typical_objects(
    log_area: Floats, weight: Floats, tracklets: Tracklets, scene: Scene
) -> tuple[Floats, Floats]:
    """Areas over their weighted median, and the weights, which count specks and groups for less."""
    weight = weight * np.exp(np.minimum(log_area - _median(log_area, weight * np.exp(log_area / 2)), 0))
    if scene.objects:
        weight *= 1e-6 + tracklets.among_largest(scene.objects)
    for _ in range(2):
        log_area = log_area - _median(log_area, weight)
        weight = weight * np.where(log_area < np.log(SIZES.roomy), 1, SIZES.large_weight)
    return np.exp(log_area), weight


def _is_convex(tracklets: Tracklets, weight: Floats, is_upright: bool) -> Bools:
    """Whether each has no waist at which two objects could meet. Bodies that bend are held to their usual."""
    sums = tracklets.detections.descriptor_sums("shape", tracklets.labels, len(tracklets))
    fill = sums[:, shape.FILL] / tracklets.length
    return fill > (SIZES.convex if is_upright else min(SIZES.convex, _median(fill, weight) - SIZES.bend))


def _single_chains(tracklets: Tracklets, links: Links) -> Bools:
    """Chains that neither begin with a merge nor end with a split."""
    count, (least, most) = len(tracklets.chain_start) - 1, SIZES.member_sizes
    source, target = links.source[links.is_contact], links.target[links.is_contact]
    ratio = tracklets.last.size[source] / tracklets.first.size[target]
    parents = np.bincount(tracklets.chain[target[(ratio > least) & (ratio < most)]], minlength=count)
    children = np.bincount(tracklets.chain[source[(ratio < 1 / least) & (ratio > 1 / most)]], minlength=count)
    return (parents < 2) & (children < 2)


def _travels(tracklets: Tracklets) -> Bools:
    """Chains that end several of their own sizes from where they began."""
    detections = tracklets.detections
    first, last = tracklets.rows[tracklets.chain_start[:-1]], tracklets.rows[tracklets.chain_start[1:] - 1]
    way = np.linalg.norm(centres(detections.box[last]) - centres(detections.box[first]), axis=1)
    return way > SIZES.journey * np.sqrt((detections.area[first] + detections.area[last]) / 2)


def _median(values: Floats, weights: Floats) -> float:
    return float(np.quantile(values, 0.5, weights=weights + 1e-300, method="inverted_cdf"))
