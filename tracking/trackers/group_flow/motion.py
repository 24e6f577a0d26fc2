"""How far this video's objects stray from their course, learnt from its own chains."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.trackers.group_flow.tracklets import Tips, Tracklets, moments_in_chains, tips_at

_FREEDOM = 3.0
"""Of Student's t: objects mostly keep their course, and now and then do something else entirely."""
_JITTER = 0.12
"""What a partly hidden object's box is off by, in sizes."""
_LAGS = 2 ** np.arange(14)


@dataclass(frozen=True, eq=False)
class Motion:
    """Three figures for each lag of 1, 2, 4, ... frames. Scatter is in proportion to speed."""

    pace: float
    """A usual speed, in sizes a frame."""
    persistence: Floats
    """The share of the way at constant velocity that is really covered."""
    scatter: Floats
    """Of the position about that prediction."""
    swerve: Floats
    """Of the change of velocity."""

    def cost(self, before: Tips, after: Tips, slack: Floats | float = 0.0) -> Floats:
        """Minus the log density of `after` given `before`, per square size. The two broadcast.

        `slack` is the distance along each axis that is forgiven, where one of them may be a group.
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
        spread = (scatter**2 + (1 - trust) * 0.25) * (speed * lag) ** 2 + (_JITTER * size) ** 2
        turn_squared = ((after.velocity - before.velocity) ** 2).sum(axis=-1)
        turn = _surprise(turn_squared / ((swerve * speed) ** 2 + (_JITTER * size / 3) ** 2))
        return _surprise(miss_squared / spread) + np.log(2 * np.pi * spread / size**2) + trust * turn / 2


def learn_motion(detections: Detections, tracklets: Tracklets, scene: Scene) -> Motion:
    """Measure pairs of moments within chains. Where chains are too short, a random walk takes over."""
    persistence: list[float] = []
    scatter: list[float] = []
    swerve: list[float] = []
    pace = 0.5 / scene.fps
    for lag in _LAGS.tolist():
        pairs = _pairs(detections, tracklets, lag)
        if pairs is None:
            persistence.append(persistence[-1] * 0.8 if persistence else 1.0)
            scatter.append(max(scatter[-1] * 0.9, 0.15) if scatter else 0.4)
            swerve.append(min(swerve[-1] * 1.3, 0.8) if swerve else 0.4)
            continue
        before, after = pairs
        if lag == 1:
            pace = max(
                float(np.mean(np.linalg.norm(before.velocity, axis=1) / before.size)), 0.05 / scene.fps
            )
        velocity, speed = _course(before, after, pace)
        expected = velocity / speed[:, None]
        covered = (centres(after.box) - centres(before.box)) / (lag * speed[:, None])
        persistence.append(float(np.clip((covered * expected).sum() / ((expected**2).sum() + 1e-9), 0, 1)))
        scatter.append(_scale(covered - persistence[-1] * expected))
        swerve.append(_scale((after.velocity - before.velocity) / speed[:, None]))
    return Motion(pace, np.array(persistence), np.array(scatter), np.array(swerve))


def _pairs(detections: Detections, tracklets: Tracklets, lag: int) -> tuple[Tips, Tips] | None:
    rows, steps = tracklets.rows, tracklets.velocity_steps
    at = moments_in_chains(tracklets.chain_start, steps, lag + steps)
    if len(at) < 20 + 5 * lag:
        return None
    before = tips_at(detections, rows[at], rows[at - steps], steps)
    return before, tips_at(detections, rows[at + lag], rows[at + lag + steps], steps)


def _course(before: Tips, after: Tips, pace: float) -> tuple[Floats, Floats]:
    """The mean velocity of two moments, and the speed that errors are measured against."""
    trust = before.trust + after.trust + 1e-9
    shares = (before.trust / trust, after.trust / trust)
    velocity = shares[0][..., None] * before.velocity + shares[1][..., None] * after.velocity
    speed = shares[0] * np.hypot(before.velocity[..., 0], before.velocity[..., 1])
    speed = speed + shares[1] * np.hypot(after.velocity[..., 0], after.velocity[..., 1])
    return velocity, (speed + pace * np.minimum(before.size, after.size)) / np.where(trust > 0.1, 2, 1)


def _scale(errors: Floats) -> float:
    """The t distribution's scale, from the upper quartile of the errors' lengths."""
    quartile = np.sqrt(_FREEDOM * (0.25 ** (-2 / _FREEDOM) - 1))
    return max(float(np.quantile(np.linalg.norm(errors, axis=1), 0.75) / quartile), 0.1)


def _surprise(squared: Floats) -> Floats:
    return (_FREEDOM + 2) / 2 * np.log1p(squared / _FREEDOM)
