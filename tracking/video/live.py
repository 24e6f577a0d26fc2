"""Frames as they are taken: from a camera on this machine, or from an address on the network."""

import re
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from functools import partial
from threading import Event
from typing import NamedTuple

import av
import cv2
import numpy as np

from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.video.planes import Size, Upright, display_size, fitted, orientation
from tracking.video.source import ANY_METADATA, FORMATS, picture_stream
from tracking.video.timing import ASSUMED_FPS

SCHEMES = ("rtsp", "rtsps", "rtmp", "rtmps", "http", "https", "tcp", "udp", "rtp")
LONGEST_SIDE_PX = 1920
_SILENCE_S = 10.0
_FIRST_WAIT_S, _LONGEST_WAIT_S = 0.5, 30.0


class Shot(NamedTuple):
    """A frame, with the display size that it stands for and the rate at which its like arrive."""

    frame: Frame
    display: Size
    fps: float


class _Arrival(NamedTuple):
    picture: av.VideoFrame
    display: Size
    fps: float
    stamp_s: float | None


def is_live(source: str) -> bool:
    """Whether this names a camera or an address rather than a file."""
    return source.isdecimal() or "://" in source


def public_name(source: str) -> str:
    """The source without the password or token that its address may hold."""
    return f"Camera {source}" if source.isdecimal() else re.sub(r"(?<=://).*@|\?.*", "", source)


def live_shots(
    source: str, fps: float | None, give_up_s: float | None, stop: Event, warn: Callable[[str], None]
) -> Iterator[Shot]:
    """Frames until `stop` is set. A source that drops is tried again, ever more rarely, for `give_up_s`.

    Numbers and times run on through an outage, as if its frames had been missed.
    """
    name, connect = public_name(source), _connector(source)
    clock, wait_s = _Clock(fps), _FIRST_WAIT_S
    while not stop.is_set():
        cause, before = "it ended", clock.number
        try:
            with closing(connect()) as arrivals:
                for arrival in arrivals:
                    yield clock.shot(arrival)
        except _Finished:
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
        clock.interrupt()
        stop.wait(wait_s)


class _Finished(Exception):
    """The address named a recording, and all of it was read."""


class _Clock:
    """Numbers and times the pictures of one connection after another, and keeps them at the first's size."""

    def __init__(self, fps: float | None) -> None:
        self.number = 0
        self._fps = fps
        self._time_s, self._seen_at = 0.0, time.monotonic()
        self._stamp_s: float | None = None
        self._is_interrupted = False

    def silent_s(self) -> float:
        return time.monotonic() - self._seen_at

    def interrupt(self) -> None:
        self._is_interrupted = True

    def shot(self, arrival: _Arrival) -> Shot:
        fps = self._fps or arrival.fps
        stamp_s = time.monotonic() if arrival.stamp_s is None else arrival.stamp_s
        if self._stamp_s is None:
            self._display = arrival.display
            self._upright = Upright(*orientation(arrival.picture), fitted(arrival.display, LONGEST_SIDE_PX))
            frames, step_s = 1, 0.0
        elif self._is_interrupted:
            frames = max(1, round(self.silent_s() * fps))
            step_s = frames / fps
        else:
            frames, step_s = 1, stamp_s - self._stamp_s
            if self._fps or not 0 < step_s < _SILENCE_S:
                step_s = 1 / fps
        self.number += frames
        self._time_s += step_s
        self._stamp_s, self._seen_at, self._is_interrupted = stamp_s, time.monotonic(), False
        return Shot(Frame(self.number, self._time_s, *self._upright(arrival.picture)), self._display, fps)


def _connector(source: str) -> Callable[[], Generator[_Arrival, None, None]]:
    if source.isdecimal():
        return partial(_camera, int(source[:9]))
    if source.partition("://")[0] not in SCHEMES:
        raise InputError(f"{public_name(source)}: an address must begin with one of {', '.join(SCHEMES)}.")
    return partial(_network, source)


def _network(address: str) -> Generator[_Arrival, None, None]:
    options = {
        "protocol_whitelist": ",".join([*SCHEMES, "tls"]),
        "format_whitelist": f"{FORMATS},rtsp,rtp",
        "rtsp_flags": "prefer_tcp",
        "analyzeduration": "1000000",
    }
    with av.open(address, container_options=options, timeout=_SILENCE_S, **ANY_METADATA) as container:
        stream = picture_stream(container, public_name(address))
        rate = float(stream.guessed_rate or stream.average_rate or 0)
        fps = rate if 0 < rate <= 1000 else ASSUMED_FPS
        has_clock = container.format.name not in ("mpjpeg", "mjpeg")
        for packet in container.demux(stream):
            with suppress(av.InvalidDataError):
                for picture in packet.decode():
                    display = display_size(picture, stream.sample_aspect_ratio)
                    yield _Arrival(picture, display, fps, picture.time if has_clock else None)
        if container.duration and address.startswith("http") and (container.size or 0) > 0:
            raise _Finished


def _camera(number: int) -> Generator[_Arrival, None, None]:
    capture = cv2.VideoCapture(number)
    try:
        if not capture.isOpened():
            raise OSError("there is no such camera, or another program is using it")
        fps = max(capture.get(cv2.CAP_PROP_FPS), 0) or ASSUMED_FPS
        while (taken := capture.read())[0]:
            picture = av.VideoFrame.from_ndarray(np.asarray(taken[1], np.uint8), "bgr24")
            yield _Arrival(picture, (picture.width, picture.height), fps, None)
    finally:
        capture.release()
