"""Whether two target sets move as parts of one object (Eq. 1 to 3)."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import areas, centres, hull
from tracking.core.detections import Detections
from tracking.core.timeline import Timeline
from tracking.models.motion import MotionNoise
from tracking.trackers.tracklets.kalman import KalmanTracklets

_WIDEST_GAP = 0.7
"""In sizes. Two who part and come back have the same mean velocity, and are still not one object."""
_PIECE = 0.35
"""A blob with less of the usual area is more likely a piece of an object than a whole one."""
_PAIR = 1.4
"""Two blobs with more area than this between them are more likely two objects."""
_SIZE_ODDS = 4.0
_FLICKER_S = 0.1
"""Size alone makes no group of a blob that is in pieces for less time than this."""


@dataclass(frozen=True)
class Spreads:
    """Deviations of a difference of velocities along one axis, in sizes per second."""

    parts: float
    """Sigma 0: between parts of one object."""
    strangers: float
    """Sigma 1: between two objects."""
    observation: float
    """Tau: the error in one frame."""

    @classmethod
    def of(cls, parts: float, noise: MotionNoise, fps: float) -> "Spreads":
        """Those of a video. The paper's sigma 1 is five times its sigma 0, and ours is no less."""
        return cls(parts, max(np.sqrt(2) * noise.speed, 5 * parts), 2 * noise.jitter * fps)


def coherence_log_odds(differences: Floats, spreads: Spreads) -> float:
    """Eq. 3 in closed form, for one object against two, from a row of x and y for each shared frame."""
    error_var = spreads.observation**2 / len(differences)
    parts_var, strangers_var = spreads.parts**2 + error_var, spreads.strangers**2 + error_var
    squared = float((differences.mean(axis=0) ** 2).sum())
    return np.log(strangers_var / parts_var) - squared * (1 / parts_var - 1 / strangers_var) / 2


@dataclass(frozen=True, eq=False)
class CoherenceTest:
    """The test, bound to the target-set tracks of one video."""

    tracks: KalmanTracklets
    blobs: Detections
    relative_area: Floats
    """Each track's area, in objects."""
    timeline: Timeline
    spreads: Spreads

    def apart(self, a: int, b: int) -> bool:
        """Whether two sets cannot be parts of one object. Without a shared frame, they can.

        The paper's prior is even, which makes one object of two who walk side by side. Ours looks at size.
        Behind a post the centres of two pieces drift while their outer edges keep step, so either will do.
        """
        if max(a, b) >= len(self.tracks):
            return False
        rows_a, rows_b = self.tracks.rows[a], self.tracks.rows[b]
        frames, in_a, in_b = np.intersect1d(self.blobs.frame[rows_a], self.blobs.frame[rows_b], True, True)
        if len(frames) == 0:
            return False
        one, other = self.blobs.box[rows_a[in_a]], self.blobs.box[rows_b[in_b]]
        size_px = np.sqrt(np.mean(areas(one) + areas(other)) + 1e-6)
        if (hull(one, other) - one - other)[:, 2:].max() > _WIDEST_GAP * size_px:
            return True
        relative_area = self.relative_area[[a, b]]
        log_odds = _SIZE_ODDS * (
            1 if relative_area.min() < _PIECE else np.clip(2 * (_PAIR - relative_area.sum()), -1, 1)
        )
        if len(frames) < _FLICKER_S * self.timeline.fps:
            log_odds = max(log_odds, 0)
        if len(frames) > 1:
            offsets = centres(one) - centres(other), hull(one, other)[:, 2:]
            gaps_s = np.diff(self.timeline.time_s(frames))[:, None]
            log_odds += max(
                coherence_log_odds(np.diff(x, axis=0) / size_px / gaps_s, self.spreads) for x in offsets
            )
        return bool(log_odds < 0)
