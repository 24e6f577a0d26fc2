"""The likelihoods' parameters from a labelled video: the paper's training stage."""

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.descriptors.covariance import dissimilarity, signatures
from tracking.models.motion_noise import fit_noise

_MOST_PAIRS = 20_000
_HALF_NORMAL_MEDIAN = 0.6745


def learn(detections: Detections, identity: Ints, scene: Scene) -> dict[str, float]:
    """Settings of `sliding-window`, given the true identity of each detection, or -1."""
    labelled = np.flatnonzero(identity >= 0)
    in_order = labelled[np.argsort(identity[labelled], kind="stable")]
    is_link = np.diff(identity[in_order]) == 0
    earlier, later = in_order[:-1][is_link], in_order[1:][is_link]
    is_next = detections.frame[later] - detections.frame[earlier] == 1
    successor = np.full(len(detections), -1)
    successor[earlier[is_next]] = later[is_next]

    learnt = fit_noise(detections, successor, scene).as_settings()
    learnt["miss_rate"] = (np.sum(~is_next) + 1) / (len(is_next) + 2)
    differ = np.diff(identity[labelled]) != 0
    pairs = {"same_look": (earlier, later), "other_look": (labelled[:-1][differ], labelled[1:][differ])}
    if detections.has_descriptor("covariance") and len(earlier) and differ.any():
        for name, ends in pairs.items():
            step = 1 + len(ends[0]) // _MOST_PAIRS
            described = (signatures(detections.descriptor("covariance", rows[::step])) for rows in ends)
            learnt[name] = max(float(np.median(dissimilarity(*described))) / _HALF_NORMAL_MEDIAN, 0.05)
    return {name: float(value) for name, value in learnt.items()}
