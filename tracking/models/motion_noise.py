"""How steadily the objects of one video move, measured on links that are as good as certain."""

import numpy as np
from scipy.spatial import KDTree

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import areas, centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models.motion import MotionNoise

_SAMPLE_ROWS = 50_000
_STRETCH_FRAMES = 100
_LEAST_EVIDENCE = 20
_STRIDE_S = 0.4
"""Over this time a change of course stands out from the jitter."""
_FLOOR = MotionNoise(jitter=0.03, process=0.3, speed=0.5, growth=0.05)
"""Objects that mostly rest, or perfect boxes, must not make every real move unlikely."""


def estimate_noise(detections: Detections, scene: Scene) -> MotionNoise:
    """The noise of a video with no labels, from stretches spread all over it."""
    every = 1 + len(detections) // _SAMPLE_ROWS
    sample = detections.select((detections.frame - scene.first_frame) // _STRETCH_FRAMES % every == 0)
    return fit_noise(sample, _mutually_nearest(sample), scene)


def fit_noise(detections: Detections, successor: Ints, scene: Scene) -> MotionNoise:
    """The noise, given the row of each detection's own object in the next frame, or -1.

    A second difference over a time t has the variance 6 jitter² + 2/3 process² t³. Two times give both.
    """
    box = np.maximum(detections.box.astype(float), [-np.inf, -np.inf, 1e-3, 1e-3])
    place, size = centres(box), np.sqrt(areas(box))[:, None]
    stride = int(np.clip(round(_STRIDE_S * scene.fps), 2, _STRETCH_FRAMES // 4))
    (a, b, c), (far_a, far_b, far_c) = _triples(successor, 1), _triples(successor, stride)
    if len(far_a) < _LEAST_EVIDENCE:
        return MotionNoise()
    near_var = _deviation((place[a] - 2 * place[b] + place[c]) / size[b]) ** 2
    far_var = _deviation((place[far_a] - 2 * place[far_b] + place[far_c]) / size[far_b]) ** 2
    wander = max(far_var - near_var, 0) / (stride**3 - 1)
    measured = MotionNoise(
        jitter=np.sqrt(max(near_var - wander, 0) / 6),
        process=np.sqrt(1.5 * wander * scene.fps**3),
        speed=_deviation((place[far_b] - place[far_a]) / size[far_b]) * scene.fps / stride,
        growth=_deviation(np.log(box[b, 2:] / box[a, 2:])),
    )
    return MotionNoise(*np.maximum(measured, _FLOOR).tolist())


def _mutually_nearest(detections: Detections) -> Ints:
    """Each row's successor, where the two are each other's nearest box and less than two sizes apart."""
    if len(detections) == 0:
        return np.zeros(0, int)
    box = detections.box.astype(float)
    corners = np.c_[box[:, :2], box[:, :2] + box[:, 2:]] / np.sqrt(2)
    gate = 2 * np.sqrt(areas(box))
    frame_step = np.array([0, 0, 0, 0, 2 * gate.max() + 1])
    points = np.c_[corners, detections.frame * frame_step[-1]]
    tree = KDTree(points)
    distance, later = tree.query(points + frame_step)
    _, earlier = tree.query(points - frame_step)
    return np.where((earlier[later] == np.arange(len(box))) & (distance < gate), later, -1)


def _triples(successor: Ints, stride: int) -> tuple[Ints, Ints, Ints]:
    """Rows of one object that lie `stride` frames apart."""
    step = jump = np.r_[successor, -1]
    for _ in range(stride - 1):
        jump = step[jump]
    first = np.flatnonzero(jump[jump] >= 0)
    return first, jump[first], jump[jump[first]]


def _deviation(errors: Floats) -> float:
    """The deviation per axis of a plane Gaussian that holds 85% of the errors within the same radius."""
    return float(np.quantile(np.linalg.norm(errors, axis=1), 0.85) / np.sqrt(-2 * np.log(0.15)))
