import numpy as np
import pytest

from tracking.core.boxes import around
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models import motion, size
from tracking.models.motion import MotionNoise
from tracking.models.motion_noise import estimate_noise

SIDE = 20.0


def test_the_filter_equals_the_textbook_one_at_uneven_times():
    rng, noise = np.random.default_rng(0), MotionNoise(0.1, 1.5, 2.0, 0.1)
    times_s, points = np.cumsum(rng.uniform(0.03, 0.3, 12)), rng.normal(0, 5, (12, 2)).cumsum(axis=0)
    mean, covariance = np.array([points[0], [0, 0]]), np.diag([0.1 * SIDE, 2 * SIDE]) ** 2
    for gap, point in zip(np.diff(times_s), points[1:], strict=True):
        step = np.array([[1, gap], [0, 1]])
        wander = (1.5 * SIDE) ** 2 * np.array([[gap**3 / 3, gap**2 / 2], [gap**2 / 2, gap]])
        mean, covariance = step @ mean, step @ covariance @ step.T + wander
        gain = covariance[:, :1] / (covariance[0, 0] + (0.1 * SIDE) ** 2)
        mean, covariance = mean + gain * (point - mean[0]), covariance - gain @ covariance[:1]
    (state,), _ = motion.end_states(np.zeros(12, int), 1, times_s, around(points, np.full(2, SIDE)), noise)
    assert [state[name] for name in ("x", "y", "vx", "vy")] == pytest.approx(mean.ravel(), rel=1e-4)
    assert list(state[["place_var", "cross_var", "speed_var"]]) == pytest.approx(
        covariance[np.triu_indices(2)]
    )


@pytest.mark.parametrize("fps", [10, 50])
def test_the_noise_of_simulated_wanderers_is_recovered(fps):
    rng, frames, count = np.random.default_rng(0), 4 * fps, 60
    velocity = rng.normal(0, 1.2 * SIDE / np.sqrt(fps), (frames, count, 2)).cumsum(axis=0)
    points = 1000 * np.arange(count)[:, None] + velocity.cumsum(axis=0) / fps
    boxes = around(rng.normal(points, 0.06 * SIDE), np.full(2, SIDE))
    detections = Detections.from_boxes(np.repeat(np.arange(1, frames + 1), count), boxes)
    noise = estimate_noise(detections, Scene.blank(60_000, 60_000, frames, fps))
    assert noise.jitter == pytest.approx(0.06, rel=0.15)
    assert noise.process == pytest.approx(1.2, rel=0.2)


@pytest.mark.parametrize("axes", [[0, 1], [1, 0]], ids=["nearer below", "nearer to the right"])
def test_relative_area_counts_objects_in_perspective_despite_pairs_and_specks(axes):
    rng = np.random.default_rng(0)
    chain = np.arange(100).repeat(30)
    objects, y = rng.choice([1, 2, 0.1], 100, p=[0.5, 0.2, 0.3])[chain], rng.uniform(50, 450, 3000)
    sides = np.sqrt(objects) * (20 + y / 15)
    boxes = around(np.c_[y * 0 + 100, y][:, axes], np.c_[sides, sides])
    detections = Detections.from_blobs(np.arange(1, 3001), boxes)
    scene = Scene.blank(500, 500, 3000, 25)
    assert size.relative_areas(detections, chain, scene) == pytest.approx(objects, rel=0.2)
    assert (size.relative_areas(Detections.from_boxes(detections.frame, boxes), chain, scene) == 1).all()
