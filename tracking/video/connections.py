"""One connection to a camera on this machine, or to an address on the network."""

import socket
import ssl
import sys
import time
import warnings
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from functools import partial
from itertools import chain
from threading import Event
from typing import NamedTuple
from urllib.parse import urlsplit

import av
import cv2
import numpy as np
from av.container import InputContainer

from tracking.core.errors import InputError
from tracking.video.addresses import public_name
from tracking.video.planes import Rendering, Size
from tracking.video.relay import relayed
from tracking.video.source import ANY_METADATA, FORMATS, picture_stream, stated_fps

SCHEMES = ("rtsp", "rtsps", "rtmp", "rtmps", "http", "https", "tcp", "udp", "rtp")
SILENCE_S = 10.0
HIGHEST_FPS = 1000
_TLS_PORTS = {"https": 443, "rtmps": 443, "rtsps": 322}
_WAITING_JPEGS = 500
_PLAYLIST = (
    "is an HLS or DASH playlist, or another format that is not read. Give the camera's RTSP or MJPEG address."
)

# Which options apply depends on the scheme, and on where the camera redirects to.
warnings.filterwarnings("ignore", "The demuxer did not use these options", module=__name__)


class Delivery(NamedTuple):
    """A picture as it came."""

    picture: av.VideoFrame
    display: Size
    fps: float | None
    """None where the source states no rate that can be trusted."""
    stamp_s: float
    """By the source's clock if it has one, or else by ours."""


class Finished(Exception):
    """The address named a recording, and all of it was read."""


class _Jpeg(NamedTuple):
    data: bytes
    arrived_s: float


def connector(source: str) -> Callable[[], Generator[Delivery, None, None]]:
    """A function that connects, and gives pictures until the connection ends."""
    if source.isdecimal():
        return partial(_camera, int(source[:9]))
    scheme, _, rest = source.partition("://")
    if scheme.lower() not in SCHEMES:
        raise InputError(f"{public_name(source)}: an address must begin with one of {', '.join(SCHEMES)}.")
    if rest.partition("?")[0].lower().endswith((".m3u8", ".mpd")):
        raise InputError(f"{public_name(source)} {_PLAYLIST}")
    return partial(_network, f"{scheme.lower()}://{rest}")


def _network(address: str) -> Generator[Delivery, None, None]:
    with closing(received := _received(address)):
        first = next(received, None)
        if not isinstance(first, _Jpeg):
            yield from (each for each in chain([first], received) if isinstance(each, Delivery))
            return
        # Only their arrival tells their time, so JPEGs are taken in even while tracking is busy.
        decoder = av.CodecContext.create("mjpeg", "r")
        jpegs = (each for each in chain([first], received) if isinstance(each, _Jpeg))
        for jpeg in relayed(jpegs, Event(), _WAITING_JPEGS, lambda _: True):
            with suppress(av.InvalidDataError):
                for picture in decoder.decode(av.Packet(jpeg.data)):
                    yield Delivery(picture, (picture.width, picture.height), None, jpeg.arrived_s)


def _received(address: str) -> Generator[Delivery | _Jpeg, None, None]:
    with _opened(address) as container:
        stream = picture_stream(container, public_name(address))
        fps = stated if (stated := stated_fps(container, stream)) and stated <= HIGHEST_FPS else None
        is_recording = address.startswith("http") and (container.size or 0) > 0
        is_mjpeg = container.format.name in ("mpjpeg", "mjpeg", "jpeg_pipe") and not is_recording
        for packet in container.demux(stream):
            if is_mjpeg:
                yield from [_Jpeg(bytes(packet), time.perf_counter())] * bool(packet.size)
                continue
            with suppress(av.InvalidDataError):
                for picture in packet.decode():
                    display = Rendering.of(picture).size(picture, stream.sample_aspect_ratio)
                    yield Delivery(
                        picture, display, fps, time.perf_counter() if picture.time is None else picture.time
                    )
        if is_recording and container.duration:
            raise Finished


def _opened(address: str) -> InputContainer:
    # Playlists stay out: FFmpeg does not hand these options on to the addresses that one names.
    options = {
        "protocol_whitelist": ",".join([*SCHEMES, "tls"]),
        "format_whitelist": f"{FORMATS},rtsp,rtp",
        "rtsp_flags": "prefer_tcp",
        "analyzeduration": "1000000",
        "tls_verify": "1",
    }
    # Elsewhere FFmpeg asks the system, which knows where its authorities are.
    if sys.platform == "linux" and (authorities := ssl.get_default_verify_paths().cafile):
        options["ca_file"] = authorities
    _check_certificate(address)
    try:
        return av.open(address, "r", container_options=options, timeout=SILENCE_S, **ANY_METADATA)
    except av.ArgumentError:
        raise InputError(f"{public_name(address)} {_PLAYLIST}") from None


def _check_certificate(address: str) -> None:
    """FFmpeg does not say why it refuses one, so it is checked here first."""
    with suppress(ValueError, OSError):  # whatever else is wrong, FFmpeg will meet it too
        parts = urlsplit(address)
        if parts.scheme not in _TLS_PORTS:
            return
        place = parts.hostname, parts.port or _TLS_PORTS[parts.scheme]
        with socket.create_connection(place, SILENCE_S) as connection:
            try:
                ssl.create_default_context().wrap_socket(connection, server_hostname=parts.hostname).close()
            except ssl.SSLCertVerificationError as error:
                raise InputError(
                    f"{public_name(address)} has a certificate that is not trusted: {error.verify_message}. "
                    "If it is the camera's own, name its file in the variable SSL_CERT_FILE."
                ) from None


def _camera(number: int) -> Generator[Delivery, None, None]:
    capture = cv2.VideoCapture(number)
    try:
        if not capture.isOpened():
            raise OSError("there is no such camera, or another program is using it")
        # A webcam states its highest rate, and keeps it only in good light.
        while (taken := capture.read())[0]:
            picture = av.VideoFrame.from_ndarray(np.asarray(taken[1], np.uint8), "bgr24")
            yield Delivery(picture, (picture.width, picture.height), None, time.perf_counter())
    finally:
        capture.release()
