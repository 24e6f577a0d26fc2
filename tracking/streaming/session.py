"""A source, through the window, to rows."""

import os
import sys
from collections.abc import Iterator, Mapping
from threading import Event
from typing import Any

import numpy as np

from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.core.scene import Scene
from tracking.models.motion_noise import estimate_noise
from tracking.settings import Settings, read_settings
from tracking.streaming import sources
from tracking.streaming.rows import Row, Rows
from tracking.streaming.sources import Arrivals, Warn
from tracking.trackers.sliding_window.settings import SlidingWindowSettings
from tracking.trackers.sliding_window.window import Arrival, Window
from tracking.video.addresses import is_live

_TRACKER = "sliding-window"
_NOT_FOR_STREAMS = ("tracker", "objects", "arenas", "start_s", "end_s")
_FIRST_LESSON, _LONGEST_LESSON = 200, 20_000
"""Motion noise is measured after so many boxes, then after twice as many, up to the second number."""


def frames_of(
    source: str | int | os.PathLike[str],
    settings: Mapping[str, Any],
    give_up_s: float | None,
    stop: Event,
    warn: Warn,
) -> Iterator[list[Row]]:
    """The rows of `tracking.stream`, a frame at a time."""
    chosen, name, is_pipe = read_settings({"tracker": _TRACKER, **settings}), str(source), source == "-"
    _check(chosen, is_pipe)
    if is_pipe:
        arrivals = sources.from_pipe(sys.stdin.fileno(), chosen, stop, warn)
    elif not isinstance(source, os.PathLike) and is_live(name):
        arrivals = sources.from_live(name, chosen, give_up_s, stop, warn)
    else:
        arrivals = sources.from_file(name, chosen, stop, warn)
    return tracked(arrivals, chosen.sliding_window)


def tracked(arrivals: Arrivals, options: SlidingWindowSettings) -> Iterator[list[Row]]:
    """The rows of a source. If it fails or is interrupted, the window is flushed before the error goes on."""
    if (first := next(arrivals, None)) is None:
        return
    arrival, fps = first
    window, rows, lesson = Window(options, fps), Rows(), _Lesson(fps)
    failure: BaseException | None = None
    while True:
        for commit in window.push(arrival):
            yield from rows.of(commit)
        yield from rows.before(arrival.frame - window.length + 1)
        lesson.teach(window, arrival)
        try:
            arrival, _ = next(arrivals)
        except StopIteration:
            break
        except (InputError, KeyboardInterrupt) as error:
            failure = error
            break
    for commit in window.flush(arrival.frame):
        yield from rows.of(commit)
    if failure:
        raise failure


class _Lesson:
    """The latest boxes, kept until there are enough to measure how this scene's objects move."""

    def __init__(self, fps: float) -> None:
        self._fps, self._due = fps, _FIRST_LESSON
        self._frames: list[int] = []
        self._boxes: list[np.ndarray] = []

    def teach(self, window: Window, arrival: Arrival) -> None:
        if len(arrival.boxes):
            self._frames += [arrival.frame] * len(arrival.boxes)
            self._boxes.append(arrival.boxes)
        if len(self._frames) >= self._due:
            # Pauses are shortened: only neighbouring frames matter, and a stream's numbers have no bound.
            frames = 1 + np.cumsum(np.diff(self._frames, prepend=self._frames[0]).clip(max=2))
            detections = Detections.from_boxes(frames, np.concatenate(self._boxes))
            window.expect(estimate_noise(detections, Scene.blank(1, 1, int(frames[-1]), self._fps)))
            self._frames, self._boxes, self._due = [], [], min(2 * self._due, _LONGEST_LESSON)


def _check(settings: Settings, is_pipe: bool) -> None:
    plain = Settings(tracker=_TRACKER)
    for name in _NOT_FOR_STREAMS + (
        ("region", "ignore", "detector", "model", "source", "classes") if is_pipe else ()
    ):
        if getattr(settings, name) != getattr(plain, name):
            raise InputError(f"The setting {name} does not apply to this stream; `unbraid track` takes it.")
