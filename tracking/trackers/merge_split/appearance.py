"""The appearance term of Eq. 23."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.detections import Detections
from tracking.descriptors import covariance
from tracking.trackers.tracklets.kalman import KalmanTracklets

_SPREAD = 0.55
"""The deviation of a dissimilarity's logarithm, for one object as for two."""
_MOST_NATS = 5.0


@dataclass(frozen=True)
class CovarianceModel:
    """The usual region covariance dissimilarity within one object, and between two."""

    same: float = 1.0
    other: float = 1.0

    def cost(self, a: Floats, b: Floats) -> Floats:
        """Minus the log-odds that two signatures show one object. It is 0 where all objects look alike."""
        weight = max(np.log(self.other / self.same), 0) / _SPREAD**2
        excess = np.log(np.maximum(covariance.dissimilarity(a, b), 1e-6) / np.sqrt(self.same * self.other))
        return np.clip(weight * excess, -_MOST_NATS, _MOST_NATS)


def moments_of(label: Ints, count: int, detections: Detections) -> Floats:
    """The covariance descriptor summed by label. Without a video, everything gets the same."""
    if detections.has_descriptor("covariance"):
        return detections.descriptor_sums("covariance", label, count)
    return np.zeros((count, 36), np.float32)


def estimate_appearance(tracklets: KalmanTracklets, detections: Detections) -> CovarianceModel:
    """The two halves of a tracklet show one object, and tracklets that overlap in time show two."""
    long = np.flatnonzero(tracklets.length >= max(4, np.median(tracklets.length)))
    overlap = tracklets.first_frame[long[1:]] <= tracklets.last_frame[long[:-1]]
    if overlap.sum() < 3 or not detections.has_descriptor("covariance"):
        return CovarianceModel()
    place = np.full(len(tracklets), -1)
    place[long] = np.arange(len(long))
    is_late = 2 * detections.frame > (tracklets.first_frame + tracklets.last_frame)[tracklets.label]
    half = np.maximum(2 * place[tracklets.label] + is_late, -1)
    halves = covariance.signatures(moments_of(half, 2 * len(long), detections))
    early, late = halves[::2], halves[1::2]
    same, other = (
        covariance.dissimilarity(early, late),
        covariance.dissimilarity(late[:-1], early[1:])[overlap],
    )
    return CovarianceModel(max(float(np.median(same)), 1e-3), max(float(np.median(other)), 1e-3))
