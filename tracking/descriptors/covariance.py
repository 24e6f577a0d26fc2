"""Region covariance (Porikli, Tuzel, Meer 2006): how place, colour and gradient vary together.

A row holds the sums of all products of two features, so the row of a tracklet, or of two objects
taken as one, is the sum of its detections' rows.
"""

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.compiled import inner, kernel
from tracking.core.frames import Patches

_FEATURES = 8
"""The constant 1; x and y within the box; Y, U and V; the gradient's size along x and along y."""
_UPPER = np.triu_indices(_FEATURES)
_SAMPLES = 600
"""A larger box is read on a grid of about this many pixels."""
_NOISE = np.diag([1e-6] + [0.02] * (_FEATURES - 1))
"""Keeps the matrix regular for grey video, flat colours and tiny blobs."""


def describe(patches: Patches) -> Floats:
    """The 36 moments of each detection's own pixels. The first is their number."""
    return _moments(patches)


def of_vectors(vectors: Floats) -> Floats:
    """The moments of regions that each have one vector of features. Only its leading values find room."""
    features = np.pad(vectors, ((0, 0), (1, _FEATURES)))[:, :_FEATURES]
    features[:, 0] = 1
    return features[:, _UPPER[0]] * features[:, _UPPER[1]]


def signatures(moments: Floats) -> Floats:
    """Rows of moments as points whose Euclidean distance is their dissimilarity.

    The paper solves an eigenproblem for every pair. The matrix logarithm (Arsigny et al. 2007) needs
    one per region. Taking it of the moments, not the covariance, also tells a red coat from a blue one.
    """
    matrices = np.zeros((*moments.shape[:-1], _FEATURES, _FEATURES))
    matrices[..., _UPPER[0], _UPPER[1]] = moments / np.maximum(moments[..., :1], 1e-9)
    values, vectors = np.linalg.eigh(matrices + _NOISE, UPLO="U")
    logarithms = (vectors * np.log(np.maximum(values, 1e-6))[..., None, :]) @ vectors.swapaxes(-1, -2)
    weights = np.where(_UPPER[0] == _UPPER[1], 1, np.sqrt(2))
    return (logarithms[..., _UPPER[0], _UPPER[1]] * weights).astype(np.float32)


def dissimilarity(a: Floats, b: Floats) -> Floats:
    """The distance between `signatures`: 0 for the same look. Arguments broadcast."""
    return np.linalg.norm(a - b, axis=-1)


@kernel(fastmath=True)
def _moments(patches: Patches) -> Floats:
    moments = np.zeros((len(patches.shape), _FEATURES * (_FEATURES + 1) // 2), np.float32)
    features = np.empty((_FEATURES, 4 * _SAMPLES), np.float32)
    for box in range(len(moments)):
        rows, columns = patches.shape[box]
        step = max(1, int(np.sqrt(rows * columns / _SAMPLES)))
        count = _read_features(patches, box, step, features)
        entry = 0
        for i in range(_FEATURES):
            for j in range(i, _FEATURES):
                total = np.float32(0)
                for sample in range(count):
                    total += features[i, sample] * features[j, sample]
                moments[box, entry] = total * step * step
                entry += 1
    return moments


@inner(fastmath=True)
def _read_features(patches: Patches, box: int, step: int, features: Floats) -> int:
    """Fill a column per sampled pixel, scaled so that each feature varies by about 1."""
    rows, columns = patches.shape[box]
    pixels, count = patches.pixels, 0
    for y in range(0, rows, step):
        above = columns if y > 0 else 0
        below = columns if y < rows - 1 else 0
        for x in range(0, columns, step):
            at = patches.start[box] + y * columns + x
            if not patches.inside[at] or count == features.shape[1]:
                continue
            left, right = at - (x > 0), at + (x < columns - 1)
            features[0, count] = 1
            features[1, count] = 4 * (x + 0.5) / columns - 2
            features[2, count] = 4 * (y + 0.5) / rows - 2
            features[3, count] = (pixels[at, 0] - 128.0) / 48
            features[4, count] = (pixels[at, 1] - 128.0) / 8
            features[5, count] = (pixels[at, 2] - 128.0) / 8
            features[6, count] = abs(np.float32(pixels[right, 0]) - pixels[left, 0]) / 48
            features[7, count] = abs(np.float32(pixels[at + below, 0]) - pixels[at - above, 0]) / 48
            count += 1
    return count
