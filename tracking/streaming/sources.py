"""Each kind of source as the arrivals that the window takes."""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import takewhile
from threading import Event

import numpy as np

from tracking.settings import Settings
from tracking.streaming.piped import piped_frames
from tracking.trackers.sliding_window.window import Arrival
from tracking.video.addresses import public_name
from tracking.video.footage import open_footage
from tracking.video.live import LONGEST_SIDE_PX, Shot, live_shots
from tracking.video.planes import fitted
from tracking.video.relay import relayed
from tracking.video.timing import ASSUMED_FPS

Warn = Callable[[str], None]
Arrivals = Iterator[tuple[Arrival, float]]
"""Each with the frame rate."""

_LONGEST_LAG_S = 15.0


def from_pipe(descriptor: int, settings: Settings, stop: Event, warn: Warn) -> Arrivals:
    """Boxes as text. The picture is taken to reach as far as any box has so far."""
    fps = settings.fps or ASSUMED_FPS
    if not settings.fps:
        warn(f"No frame rate was given, so {fps:g} frames a second is assumed.")
    # Python's own buffered reader holds a lock while it waits, and would abort the interpreter at exit.
    blocks = relayed(iter(partial(os.read, descriptor, 2**16), b""), stop, room=4)
    extent, has_probabilities = np.zeros(2), True
    for frame, rows in piped_frames(blocks, stop, warn):
        near, far, scores = rows[:, :2], rows[:, :2] + rows[:, 2:4], rows[:, 4]
        extent = np.maximum(extent, far.max(axis=0))
        has_probabilities = has_probabilities and bool(scores.min() >= 0 and scores.max() <= 1)
        confidences = scores if has_probabilities else np.ones(len(rows))
        clearances_px = np.minimum(near, extent - far).min(axis=1)
        yield Arrival(frame, (frame - 1) / fps, rows[:, :4], confidences, clearances_px), fps


def from_file(path: str, settings: Settings, stop: Event, warn: Warn) -> Arrivals:
    """A recording, read as fast as it can be tracked."""
    footage = open_footage(path, fps=settings.fps)
    display = footage.width, footage.height
    frames = takewhile(lambda _: not stop.is_set(), footage.frames(size=fitted(display, LONGEST_SIDE_PX)))
    yield from _detected(
        (Shot(each, display, footage.timeline.fps) for each in frames), footage.name, settings, warn
    )
    for warning in footage.warnings:
        warn(warning)


def from_live(source: str, settings: Settings, give_up_s: float | None, stop: Event, warn: Warn) -> Arrivals:
    """A camera or an address. Where tracking cannot keep up, frames are skipped to bound the delay."""
    name, least_lag_s, warn_once = public_name(source), np.inf, cache(warn)

    def is_late(shot: Shot) -> bool:
        nonlocal least_lag_s
        lag_s = time.monotonic() - shot.frame.time_s
        least_lag_s = min(least_lag_s, lag_s)
        if late := lag_s > least_lag_s + _LONGEST_LAG_S:
            warn_once(f"{name} gives frames faster than they can be tracked, so some are skipped.")
        return late

    shots = relayed(live_shots(source, settings.fps, give_up_s, stop, warn), stop, 50, is_late)
    return _detected(shots, name, settings, warn)


def _detected(shots: Iterable[Shot], name: str, settings: Settings, warn: Warn) -> Arrivals:
    from tracking.streaming.detection import detected

    return detected(shots, name, settings, cache(warn))
