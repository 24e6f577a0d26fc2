"""The likelihoods' parameters from a labelled video: the paper's training data."""

import numpy as np

from tracking.core.arrays import Bools, Ints
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.descriptors import covariance
from tracking.models.motion_noise import fit_noise
from tracking.solvers.graphs import components
from tracking.trackers.merge_split.appearance import moments_of
from tracking.trackers.tracklets.entry_exit import sizes_from_border

_LEAST_EXAMPLES = 4
_HALF_NORMAL_MEDIAN = 0.6745
_LEAST_SPREAD = 0.5


def learn(detections: Detections, identity: Ints, is_false: Bools, scene: Scene) -> dict[str, float]:
    """Settings of `merge-split`, given who is alone in each detection, or -1, and which show nobody.

    What the labels hold too few examples of is left out, and keeps its default.
    """
    labelled = np.flatnonzero(identity >= 0)
    in_order = labelled[np.argsort(identity[labelled], kind="stable")]
    steps = np.c_[in_order[:-1], in_order[1:]][np.diff(identity[in_order]) == 0]
    is_next = np.diff(detections.frame[steps])[:, 0] == 1
    successor = np.full(len(detections), -1)
    successor[steps[is_next, 0]] = steps[is_next, 1]

    learnt = fit_noise(detections, successor, scene).as_settings()
    learnt["false_alarm_rate"] = min((is_false.sum() + 1) / (len(detections) + 2), 0.4)
    ends = np.r_[np.setdiff1d(labelled, steps[:, 0]), np.setdiff1d(labelled, steps[:, 1])]
    ends = ends[~np.isin(detections.frame[ends], detections.frame[labelled[[0, -1]]])]
    if len(ends) >= _LEAST_EXAMPLES and scene.objects is None:
        spread = np.median(sizes_from_border(detections.box[ends], scene)) / _HALF_NORMAL_MEDIAN
        learnt["entry_spread"] = max(float(spread), _LEAST_SPREAD)
    if detections.has_descriptor("covariance"):
        stretch = np.full(len(detections), -1)
        stretch[labelled] = np.unique(
            components(steps[is_next], len(stretch))[labelled], return_inverse=True
        )[1]
        learnt |= _dissimilarities(detections, identity, stretch, steps[~is_next])
    return {name: float(value) for name, value in learnt.items()}


def _dissimilarities(detections: Detections, identity: Ints, stretch: Ints, breaks: Ints) -> dict[str, float]:
    """Unbroken stretches are compared: one object's on either side of a break, and two objects' in turn."""
    count = stretch.max() + 1
    signatures = covariance.signatures(moments_of(stretch, count, detections))
    owner = np.zeros(count, int)
    owner[stretch[stretch >= 0]] = identity[stretch >= 0]
    strangers = np.flatnonzero(np.diff(owner))[:, None] + np.arange(2)
    pairs = {"same_look": stretch[breaks], "other_look": strangers}
    if min(map(len, pairs.values())) < _LEAST_EXAMPLES:
        return {}
    return {
        name: max(float(np.median(covariance.dissimilarity(*signatures[rows.T]))), 0.05)
        for name, rows in pairs.items()
    }
