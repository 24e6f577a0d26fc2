"""A classifier learnt from the video's own lone tracklets: probabilistic linear discriminant analysis.

Pieces of one chain show how one object's looks vary; all pieces show how objects differ. In the
directions where the second outweighs the first, each identity is a hidden point seen through noise.
"""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import shared_areas
from tracking.core.detections import Detections
from tracking.descriptors import shape
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.group_flow.tracklets import Tracklets

_DIRECTIONS = 12
_SHRINKAGE = 0.1
_FULL_LOOK_FRAMES = 8
_DRIFT_BEYOND_CHAINS = 1.0
_DRIFT_BEYOND_KIN = 0.2
_SAMPLES = 20_000


@dataclass(frozen=True, eq=False)
class Looks:
    """Per tracklet a tally: the weight of its evidence, then its point times that weight. Tallies add."""

    tally: Floats
    variety: Floats
    """The variance between identities in each direction, where that within one is 1."""
    drift: float
    """The variance of one identity's looks over time that the examples do not show."""

    def likeness(self, a: Floats, b: Floats) -> Floats:
        """The log odds that two tallies are of one object and not of two. They broadcast."""
        (mean_a, noise_a), (mean_b, noise_b) = self._estimate(a), self._estimate(b)
        same = noise_a + noise_b
        apart = (mean_a - mean_b) ** 2
        other = same + 2 * self.variety
        return (
            np.log(other / same) / 2 - 3.5 * (np.log1p(apart / same / 6) - np.log1p(apart / other / 6))
        ).sum(axis=-1)

    def _estimate(self, tally: Floats) -> tuple[Floats, Floats]:
        """Looks drift with place and light, so no number of sightings pins them down."""
        weight = tally[..., :1] + 1e-6
        return tally[..., 1:] / weight, 1 / weight + self.drift


def learn_looks(
    detections: Detections, tracklets: Tracklets, sizes: Floats, lone: Floats, kin: Ints | None = None
) -> Looks:
    """`lone` is how far a tracklet shows one object alone. One `kin` label, or else chain, is one object."""
    drift = _DRIFT_BEYOND_CHAINS if kin is None else _DRIFT_BEYOND_KIN
    kin = tracklets.chain if kin is None else kin
    features = _features(detections, tracklets, sizes)
    weight = np.minimum(tracklets.length / min(_FULL_LOOK_FRAMES, tracklets.length.max()), 1) * lone
    examples = np.flatnonzero(weight > 0.7)
    examples = examples[np.argsort(kin[examples], kind="stable")][:_SAMPLES]
    family, label, members = np.unique(kin[examples], return_inverse=True, return_counts=True)
    freedom = len(examples) - len(family)
    if freedom < 3 or len(family) < 2:
        # Too little to learn from: size alone, give or take a fifth.
        return Looks(np.c_[weight, weight * features[:, 0] / 0.2], np.array([4.0]), drift)
    features -= features[examples].mean(axis=0)
    means = np.add.reduceat(features[examples], np.cumsum(members) - members) / members[:, None]
    strays = features[examples] - means[label]
    within = strays.T @ strays / freedom
    total = features[examples].T @ features[examples] / len(examples)
    shrinkage = _SHRINKAGE + len(within) / (len(within) + freedom)
    floor = np.diag(within) + 0.05 * np.diag(total) + 1e-6
    within = within + shrinkage * np.diag(floor)
    whiten = np.linalg.inv(np.linalg.cholesky(within)).T
    variances, directions = np.linalg.eigh(whiten.T @ total @ whiten)
    best = np.argsort(-variances)[:_DIRECTIONS]
    points = features @ whiten @ directions[:, best]
    return Looks(np.c_[weight, weight[:, None] * points], np.maximum(variances[best] - 1, 1e-3), drift)


def _features(detections: Detections, tracklets: Tracklets, sizes: Floats) -> Floats:
    """Size with perspective taken out, colour by height, and build."""
    columns = [np.log(sizes)[:, None]]
    labels = tracklets.labels()
    if detections.has_descriptor("stripes"):
        columns.append(
            np.sqrt(detections.descriptor_sums("stripes", labels, len(tracklets)) / tracklets.length[:, None])
        )
    if detections.has_descriptor("shape") and detections.are_blobs:
        build = detections.descriptor_sums("shape", labels, len(tracklets))[:, shape.BUILD]
        build /= tracklets.length[:, None]
        columns += [build[:, 1:2] - build[:, 2:3], build[:, 3:]]
    return np.hstack(columns)


def clear_views(detections: Detections, tracklets: Tracklets) -> Floats:
    """How far each tracklet's pixels are its own. A blob's are; a box's may be a neighbour's."""
    if detections.are_blobs:
        return np.ones(len(tracklets))
    return tracklets.mean((1 - _covered(detections)) * (detections.confidence > 0))


def _covered(detections: Detections) -> Floats:
    """The share of each box that others overlap, so that its pixels may be theirs."""
    a, b = overlapping_pairs(detections.frame, detections.box, detections.frame, detections.box)
    shared = np.bincount(a, shared_areas(detections.box[a], detections.box[b]) * (a != b), len(detections))
    return np.minimum(1.5 * shared / detections.area, 1)
