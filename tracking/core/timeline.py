"""When each frame was taken. Frames count from 1, in every array, file and page."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tracking.core.arrays import Floats, Ints

PAUSE_S = 2.0
_PAUSE_FRAMES = 10


@dataclass(frozen=True, eq=False)
class Timeline:
    """The rising times of all frames of the footage; the first is at 0."""

    times_s: Floats
    fps: float
    """The typical rate. Gaps and variable rates show in `times_s` alone."""
    has_rate: bool = True
    """If not, nothing stated one: the times only put the frames in order, and no figure may rest on them."""

    @classmethod
    def steady(cls, frame_count: int, fps: float) -> "Timeline":
        """Frames at a constant rate."""
        return cls(np.arange(frame_count) / fps, fps)

    def __len__(self) -> int:
        return len(self.times_s)

    @cached_property
    def duration_s(self) -> float:
        """From the start of the first frame to the end of the last."""
        return float(self.times_s[-1]) + 1 / self.fps if len(self) else 0.0

    @property
    def pauses(self) -> Ints:
        """The frames after which the footage lacks a stretch of time, and not just a few frames."""
        return np.flatnonzero(np.diff(self.times_s) > max(PAUSE_S, _PAUSE_FRAMES / self.fps)) + 1

    def time_s(self, frames: Ints | int) -> Floats:
        """The time of each frame."""
        return self.times_s[np.asarray(frames) - 1]

    def frame_at(self, time_s: float) -> int:
        """The frame on show at a time."""
        return max(1, int(np.searchsorted(self.times_s, time_s + 1e-6, side="right")))
