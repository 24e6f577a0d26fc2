"""Appearance vectors that came with the detections, in the forms in which trackers compare appearance."""

import numpy as np

from tracking.core.arrays import Floats
from tracking.descriptors import covariance

_AXES = 24
"""The principal axes that are kept. More tell more objects apart, and need more tracklets to learn from."""
_SAMPLES = 5_000


def reduced(vectors: Floats) -> Floats:
    """Vectors of shape (rows, any) as unit vectors on their principal axes, shape (rows, up to 24)."""
    vectors = _unit(vectors)
    sample = vectors[:: len(vectors) // _SAMPLES + 1]
    mean = sample.mean(axis=0)
    axes = np.linalg.svd(sample - mean, full_matrices=False)[2][:_AXES]
    return _unit(vectors @ axes.T - mean @ axes.T)


def stand_ins(vectors: Floats) -> dict[str, Floats]:
    """What takes the place of each descriptor of colour and texture, for `reduced` vectors.

    The squares of a unit vector's positive and negative parts form a histogram, whose Bhattacharyya
    coefficient with another rises with their cosine. The leading axes are the features of a covariance.
    """
    histogram = np.hstack([vectors, -vectors]).clip(0) ** 2
    return dict.fromkeys(("stripes", "hsv", "lbp"), histogram) | {
        "covariance": covariance.of_vectors(vectors)
    }


def _unit(vectors: Floats) -> Floats:
    return (vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-6)).astype(np.float32)
