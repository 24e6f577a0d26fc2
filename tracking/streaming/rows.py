"""From the window's commits to rows in order of frame, with the gaps in tracks filled."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tracking.trackers.sliding_window.window import Commit

_GAP_CONFIDENCE = 0.5


class Row(NamedTuple):
    """Where one object is in one frame. It never changes once it is out."""

    frame: int
    id: int
    left: float
    top: float
    width: float
    height: float
    confidence: float

    def as_mot(self) -> str:
        """The row as a line of a MOTChallenge file."""
        return "%d,%d,%.3f,%.3f,%.3f,%.3f,%.3g,-1,-1,-1\n" % self  # noqa: UP031 (twice as fast)


class Rows:
    """A committed link across a gap is remembered until the window has passed its far end."""

    def __init__(self) -> None:
        self._bridges: list[tuple[Row, Row]] = []
        self._next_frame = 0

    def of(self, commit: Commit) -> Iterator[list[Row]]:
        """The rows of each frame up to the commit's."""
        yield from self.before(commit.frame)
        seen = _rows(commit.nodes)
        yield sorted(seen + self._hidden(commit.frame))
        self._next_frame = commit.frame + 1
        gaps = np.flatnonzero(commit.followers["frame"] > commit.frame + 1)
        if len(gaps):
            self._bridges += zip((seen[gap] for gap in gaps), _rows(commit.followers[gaps]), strict=True)

    def before(self, frame: int) -> Iterator[list[Row]]:
        """The rows of earlier frames in which nothing was detected."""
        while self._bridges and self._next_frame < frame:
            yield sorted(self._hidden(self._next_frame))
            self._next_frame += 1

    def _hidden(self, frame: int) -> list[Row]:
        self._bridges = [(start, end) for start, end in self._bridges if end.frame > frame]
        return [_between(start, end, frame) for start, end in self._bridges]


def _rows(nodes: np.ndarray) -> list[Row]:
    columns = nodes["frame"], nodes["identity"], *nodes["box"].T, nodes["confidence"]
    return list(map(Row, *(column.tolist() for column in columns)))


def _between(start: Row, end: Row, frame: int) -> Row:
    share = (frame - start.frame) / (end.frame - start.frame)
    left, top, width, height, confidence = (
        a + share * (b - a) for a, b in zip(start[2:], end[2:], strict=True)
    )
    return Row(frame, start.id, left, top, width, height, _GAP_CONFIDENCE * confidence)
