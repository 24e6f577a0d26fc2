"""Long footage in overlapping windows, whose trajectories are joined by the detections that they share."""

from collections.abc import Iterator

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.scene import Scene
from tracking.solvers.assignment import assign_sparse

_MOST_ROWS = 12_000
_LEAST_FRAMES = 48
"""The work goes with the trajectories in a window, so shorter windows would only repeat it more often."""
_OVERLAP = 0.25


def spans(frame: Ints, scene: Scene, max_gap_s: float) -> Iterator[tuple[int, int]]:
    """First and last frames. An overlap holds the longest gap and more, unless the scene is too crowded."""
    first, usual = scene.first_frame, max(_LEAST_FRAMES, round(1.5 * max_gap_s * scene.fps / _OVERLAP))
    while (row := np.searchsorted(frame, np.asarray(first, frame.dtype))) < len(frame):
        if frame[row] > first + usual // 2:
            first = int(frame[row]) - usual // 4
        fitting = int(frame[row + _MOST_ROWS]) - first if row + _MOST_ROWS < len(frame) else usual
        length = max(_LEAST_FRAMES, min(usual, fitting))
        if first + 1.25 * length > scene.last_frame:
            yield first, scene.last_frame
            return
        yield first, first + length - 1
        first += round(length * (1 - _OVERLAP))


class Stitcher:
    """Each detection's track. A window has the say from the middle of its overlap with the one before."""

    def __init__(self, frame: Ints) -> None:
        self.frame = frame
        self.track = np.full(len(frame), -1)
        self._count = self._last_frame = 0

    def add(self, span: tuple[int, int], rows: slice, trajectories: list[Ints]) -> None:
        """Take a window's trajectories, whose detections count from the start of `rows`."""
        earlier, label = self.track[rows], np.full(rows.stop - rows.start, -1)
        for number, members in enumerate(trajectories):
            label[members] = number
        pairs = np.column_stack([earlier, label])[(earlier >= 0) & (label >= 0)]
        pairs, shared = np.unique(pairs, axis=0, return_counts=True)
        tracks = np.append(self._count + np.arange(len(trajectories)), -1)
        if len(pairs):
            before, now = (np.unique(column, return_inverse=True)[1] for column in pairs.T)
            joined = pairs[assign_sparse(before, now, -shared.astype(float))]
            tracks[joined[:, 1]] = joined[:, 0]
        decided = self.frame[rows] > (span[0] + min(self._last_frame, span[1])) / 2
        decided |= self.frame[rows] > self._last_frame
        earlier[decided] = tracks[label[decided]]
        self._count, self._last_frame = self._count + len(trajectories), span[1]
