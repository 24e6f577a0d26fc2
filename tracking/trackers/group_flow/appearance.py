"""The appearance model (Eq. 8): probabilistic linear discriminant analysis on the video's own tracklets.

Pieces of one chain show how one object's appearance varies; all pieces show how objects differ. In the
directions where the second outweighs the first, each identity is a hidden point seen through noise.
"""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import areas, shared_areas
from tracking.descriptors import shape
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.group_flow.constants import APPEARANCE
from tracking.trackers.group_flow.tracklets import Tracklets

_SAMPLES = 20_000


@dataclass(frozen=True, eq=False)
class AppearanceModel:
    """Tracklets as points in a space of d directions, in which one identity has a variance of 1."""

    evidence: Floats
    """Per tracklet its weight, then its point times that weight; shape (tracklets, 1 + d). Rows add up."""
    between_variance: Floats
    """The variance between identities, shape (d,)."""
    drift: float
    """The variance of one identity over time that the examples do not show."""

    def log_odds(self, a: Floats, b: Floats) -> Floats:
        """Eq. 8: the log odds that two sums of `evidence` are of one object, not of two. They broadcast."""
        (mean_a, noise_a), (mean_b, noise_b) = self._estimate(a), self._estimate(b)
        same = noise_a + noise_b
        other = same + 2 * self.between_variance
        apart = (mean_a - mean_b) ** 2 / APPEARANCE.freedom
        misfit = (APPEARANCE.freedom + 1) * (np.log1p(apart / same) - np.log1p(apart / other))
        return (np.log(other / same) - misfit).sum(axis=-1) / 2

    def _estimate(self, evidence: Floats) -> tuple[Floats, Floats]:
        """The mean and its variance. Appearance drifts with place and light, so that never reaches 0."""
        weight = evidence[..., :1] + 1e-6
        return evidence[..., 1:] / weight, 1 / weight + self.drift


def learn_appearance(
    tracklets: Tracklets, features: Floats, clarity: Floats, pseudo_labels: Ints | None = None
) -> AppearanceModel:
    """Fit the model to `features_of` the tracklets.

    `clarity`, from 0 to 1, is how far each shows one object alone. Tracklets with the same pseudo-label,
    or without those in the same chain, are taken for one object.
    """
    drift = APPEARANCE.drift_beyond_chains if pseudo_labels is None else APPEARANCE.drift_beyond_paths
    labels = tracklets.chain if pseudo_labels is None else pseudo_labels
    weight = np.minimum(tracklets.length / min(APPEARANCE.full_frames, tracklets.length.max()), 1) * clarity
    examples = np.flatnonzero(weight > APPEARANCE.example_weight)
    examples = examples[np.argsort(labels[examples], kind="stable")][:_SAMPLES]
    classes, label, members = np.unique(labels[examples], return_inverse=True, return_counts=True)
    freedom = len(examples) - len(classes)
    if freedom < 3 or len(classes) < 2:
        # Too little to learn from: size alone, give or take a fifth.
        return AppearanceModel(np.c_[weight, weight * features[:, 0] / 0.2], np.array([4.0]), drift)
    features = features - features[examples].mean(axis=0)
    means = np.add.reduceat(features[examples], np.cumsum(members) - members) / members[:, None]
    residuals = features[examples] - means[label]
    within = residuals.T @ residuals / freedom
    total = features[examples].T @ features[examples] / len(examples)
    shrinkage = APPEARANCE.shrinkage + len(within) / (len(within) + freedom)
    within = within + shrinkage * np.diag(np.diag(within) + APPEARANCE.least_variance * np.diag(total) + 1e-6)
    whiten = np.linalg.inv(np.linalg.cholesky(within)).T
    variances, directions = np.linalg.eigh(whiten.T @ total @ whiten)
    best = np.argsort(-variances)[: APPEARANCE.directions]
    points = features @ whiten @ directions[:, best]
    return AppearanceModel(
        np.c_[weight, weight[:, None] * points], np.maximum(variances[best] - 1, 1e-3), drift
    )


def features_of(tracklets: Tracklets, relative_area: Floats) -> Floats:
    """Log relative area, colour by height, and the shape of exact masks; shape (tracklets, features)."""
    detections, columns = tracklets.detections, [np.log(relative_area)[:, None]]

    def mean_of(descriptor: str) -> Floats:
        sums = detections.descriptor_sums(descriptor, tracklets.labels, len(tracklets))
        return np.divide(sums, tracklets.length[:, None], out=sums)

    if detections.has_descriptor("stripes"):
        columns.append(np.sqrt(mean_of("stripes")))
    if detections.has_descriptor("shape") and not tracklets.jitters.all():
        build = mean_of("shape")[:, shape.BUILD]
        build[tracklets.jitters] = build[~tracklets.jitters].mean(axis=0)
        columns += [build[:, 1:2] - build[:, 2:3], build[:, 3:]]
    return np.hstack(columns)


def own_pixels(tracklets: Tracklets) -> Floats:
    """How far each tracklet's pixels are its own, from 0 to 1. A mask's are; a box's may be a neighbour's."""
    detections = tracklets.detections
    rows = np.flatnonzero(detections.jitters)
    box = detections.box[rows]
    a, b = overlapping_pairs(detections.frame[rows], box, detections.frame, detections.box)
    shared = np.bincount(a, shared_areas(box[a], detections.box[b]) * (rows[a] != b), len(rows))
    own = np.ones(len(detections))
    own[rows] = (1 - APPEARANCE.overlap_weight * shared / areas(box)).clip(0) * (
        detections.confidence[rows] > 0
    )
    return tracklets.mean(own)
