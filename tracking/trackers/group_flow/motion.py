"""The motion model (Eq. 7): how far this video's objects stray from their course, learnt from its chains."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import centres
from tracking.core.scene import Scene
from tracking.trackers.group_flow.constants import MOTION, WALK
from tracking.trackers.group_flow.tracklets import Endpoints, Tracklets, endpoints_at, moments_in_chains

_LAGS = 2 ** np.arange(14)


@dataclass(frozen=True, eq=False)
class MotionModel:
    """Three figures for each lag of 1, 2, 4, ... frames. Errors are in proportion to speed."""

    pace: float
    """A usual speed, in sizes a frame."""
    persistence: Floats
    """The share of the way at constant velocity that is really covered."""
    scatter: Floats
    """The scale of the position's error about that prediction, as a share of the way."""
    swerve: Floats
    """The scale of the change of velocity, as a share of the speed."""

    def cost(self, before: Endpoints, after: Endpoints, slack: Floats | float = 0.0) -> Floats:
        """Eq. 7: the negative log density of `after` given `before`, per square size. The two broadcast.

        `slack` is the distance in pixels along each axis that is forgiven, where one may be a group.
        """
        lag = np.maximum(after.frame - before.frame, 1)
        persistence, scatter, swerve = (
            np.interp(np.log2(lag), np.log2(_LAGS), table)
            for table in (self.persistence, self.scatter, self.swerve)
        )
        size = np.minimum(before.size, after.size)
        velocity, speed = _course(before, after, self.pace)
        miss = centres(after.box) - centres(before.box) - (persistence * lag)[..., None] * velocity
        miss_squared = (np.maximum(np.abs(miss) - slack, 0) ** 2).sum(axis=-1)
        trust = before.trust * after.trust
        scatter_squared = scatter**2 + (1 - trust) * MOTION.blind_scatter**2
        variance = scatter_squared * (speed * lag) ** 2 + (MOTION.jitter * size) ** 2
        turn_squared = ((after.velocity - before.velocity) ** 2).sum(axis=-1)
        turn = student_nll(turn_squared / ((swerve * speed) ** 2 + (MOTION.velocity_jitter * size) ** 2))
        return (
            student_nll(miss_squared / variance) + np.log(2 * np.pi * variance / size**2) + trust * turn / 2
        )


def student_nll(squared: Floats) -> Floats:
    """The negative log-likelihood of a squared error in a plane, in scales, less that of no error."""
    return (MOTION.freedom + 2) / 2 * np.log1p(squared / MOTION.freedom)


def learn_motion(tracklets: Tracklets, scene: Scene) -> MotionModel:
    """Measure pairs of moments within chains. Beyond their length, a random walk takes over."""
    persistence: list[float] = []
    scatter: list[float] = []
    swerve: list[float] = []
    pace = WALK.pace / scene.fps
    for lag in _LAGS.tolist():
        pairs = _pairs(tracklets, lag)
        if pairs is None:
            persistence.append(persistence[-1] * WALK.persistence if persistence else 1.0)
            scatter.append(max(scatter[-1] * WALK.scatter, WALK.least_scatter) if scatter else WALK.unknown)
            swerve.append(min(swerve[-1] * WALK.swerve, WALK.most_swerve) if swerve else WALK.unknown)
            continue
        before, after = pairs
        if lag == 1:
            speeds = np.linalg.norm(before.velocity, axis=1) / before.size
            pace = float(max(speeds.mean(), 1e-6))
        velocity, speed = _course(before, after, pace)
        expected = velocity / speed[:, None]
        covered = (centres(after.box) - centres(before.box)) / (lag * speed[:, None])
        persistence.append(float(np.clip((covered * expected).sum() / ((expected**2).sum() + 1e-9), 0, 1)))
        scatter.append(_scale(covered - persistence[-1] * expected))
        swerve.append(_scale((after.velocity - before.velocity) / speed[:, None]))
    return MotionModel(pace, np.array(persistence), np.array(scatter), np.array(swerve))


def _pairs(tracklets: Tracklets, lag: int) -> tuple[Endpoints, Endpoints] | None:
    detections, rows, steps = tracklets.detections, tracklets.rows, tracklets.velocity_steps
    at = moments_in_chains(tracklets.chain_start, steps, lag + steps)
    if len(at) < WALK.least_pairs + WALK.pairs_per_frame * lag:
        return None
    before = endpoints_at(detections, rows[at], rows[at - steps], steps)
    return before, endpoints_at(detections, rows[at + lag], rows[at + lag + steps], steps)


def _course(before: Endpoints, after: Endpoints, pace: float) -> tuple[Floats, Floats]:
    """The mean velocity of two moments, and the speed that errors are measured against."""
    trust = before.trust + after.trust + 1e-9
    shares = (before.trust / trust, after.trust / trust)
    velocity = shares[0][..., None] * before.velocity + shares[1][..., None] * after.velocity
    speed = shares[0] * np.hypot(before.velocity[..., 0], before.velocity[..., 1])
    speed = speed + shares[1] * np.hypot(after.velocity[..., 0], after.velocity[..., 1])
    return velocity, (speed + pace * np.minimum(before.size, after.size)) / np.where(trust > 0.1, 2, 1)


def _scale(errors: Floats) -> float:
    """The t distribution's scale, from the upper quartile of the errors' lengths."""
    quartile = np.sqrt(MOTION.freedom * (0.25 ** (-2 / MOTION.freedom) - 1))
    return float(np.quantile(np.linalg.norm(errors, axis=1), 0.75) / quartile)
