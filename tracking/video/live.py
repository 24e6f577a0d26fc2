"""Frames as they are taken, numbered and timed, through every outage of their source."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import chain
from threading import Event
from typing import NamedTuple

import av

from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.video.addresses import public_name
from tracking.video.connections import HIGHEST_FPS, SILENCE_S, Delivery, Finished, connector
from tracking.video.planes import Renderer, Rendering, Size, fitted

LONGEST_SIDE_PX = 1920
_FIRST_WAIT_S, _LONGEST_WAIT_S = 0.5, 30.0
_GAUGED_S, _GAUGED_FRAMES = 3.0, 100
"""A rate that the source does not state is measured over so many seconds or, if sooner, frames."""


class Shot(NamedTuple):
    """A frame, with the display size that it stands for and the rate at which its like arrive."""

    frame: Frame
    display: Size
    fps: float


def live_shots(
    source: str, fps: float | None, give_up_s: float | None, stop: Event, warn: Callable[[str], None]
) -> Iterator[Shot]:
    """Frames until `stop` is set. A source that drops is tried again, ever more rarely, for `give_up_s`.

    Numbers and times run on through an outage, as if its frames had been missed.
    """
    name, connect = public_name(source), connector(source)
    clock, wait_s = _Clock(name, fps), _FIRST_WAIT_S
    while not stop.is_set():
        cause, before = "it ended", clock.number
        try:
            with closing(connect()) as deliveries:
                yield from clock.shots(deliveries)
        except Finished:
            return
        except (av.FFmpegError, OSError) as error:
            cause = "no answer" if isinstance(error, av.ExitError) else (error.strerror or str(error))
        if not clock.number:
            raise InputError(f"{name} gives no video: {cause}.")
        wait_s = _FIRST_WAIT_S if clock.number > before else min(2 * wait_s, _LONGEST_WAIT_S)
        if give_up_s is not None and clock.silent_s() + wait_s > give_up_s:
            warn(f"{name} was lost ({cause}), and is given up.")
            return
        warn(f"{name} was lost ({cause}). Trying again in {wait_s:g} s.")
        stop.wait(wait_s)


class _Clock:
    """Numbers and times the pictures of one connection after another, and keeps them at the first's size."""

    def __init__(self, name: str, fps: float | None) -> None:
        self.number = 0
        self._name, self._fps, self._is_steady = name, fps, bool(fps)
        self._time_s, self._seen_at = 0.0, time.monotonic()

    def silent_s(self) -> float:
        return time.monotonic() - self._seen_at

    def shots(self, deliveries: Iterator[Delivery]) -> Iterator[Shot]:
        """Those of one connection."""
        if (first := next(deliveries, None)) is None:
            return
        silent_s, held = self.silent_s(), [first]
        fps = self._fps = self._fps or first.fps or self._gauged_fps(held, deliveries)
        if self.number:
            missed = max(1, round(silent_s * fps))
            self.number, self._time_s = self.number + missed - 1, self._time_s + missed / fps
        else:
            self._display = first.display
            self._render = Renderer(Rendering.of(first.picture), fitted(first.display, LONGEST_SIDE_PX))
        start_s = first.stamp_s - self._time_s
        for delivery in chain(held, deliveries):
            if delivery is not first:
                step_s = delivery.stamp_s - start_s - self._time_s
                if self._is_steady or abs(step_s) > SILENCE_S:  # the camera's clock was set
                    start_s, step_s = start_s + step_s - 1 / fps, 1 / fps
                # A network delivers in bursts what was taken at even steps.
                self._time_s += max(step_s, 0.5 / fps)
            self.number, self._seen_at = self.number + 1, time.monotonic()
            yield Shot(Frame(self.number, self._time_s, *self._render(delivery.picture)), self._display, fps)

    def _gauged_fps(self, held: list[Delivery], deliveries: Iterator[Delivery]) -> float:
        """The rate of the first deliveries, which are added to `held`."""
        for delivery in deliveries:
            held.append(delivery)
            if delivery.stamp_s - held[0].stamp_s >= _GAUGED_S or len(held) >= _GAUGED_FRAMES:
                break
        # The very first have often waited in the camera's buffer.
        later = held[(len(held) - 1) // 4 :]
        steps, span_s = len(later) - 1, later[-1].stamp_s - later[0].stamp_s
        if span_s * HIGHEST_FPS <= steps:
            raise InputError(f"{self._name} states no frame rate and keeps no pace of its own. Give --fps.")
        return steps / span_s
