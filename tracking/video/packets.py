"""Packets and the pictures that they decode to, each known by the packet's place in the file."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import av
from av.container import InputContainer
from av.video.stream import VideoStream

Numbered = tuple[int, av.Packet]


def read_packets(container: InputContainer, stream: VideoStream) -> Iterator[av.Packet]:
    """The stream's packets, up to the end of the file or of what can be parsed."""
    # PyAV raises IndexError at the end of a file in which damage has made a new stream appear.
    with suppress(av.FFmpegError, IndexError):
        yield from (packet for packet in container.demux(stream) if packet.size)


def decode(stream: VideoStream, packets: Iterable[Numbered]) -> Iterator[tuple[int, av.VideoFrame]]:
    """Pictures in the order of showing, each with its packet's number. Undecodable packets give none.

    The number rides through the decoder as the time stamp, so no file's own stamps need to be trusted.
    """
    for number, packet in packets:
        packet.pts, packet.dts = number, None
        yield from _pictures(stream, packet)
    yield from _pictures(stream, None)


def _pictures(stream: VideoStream, packet: av.Packet | None) -> list[tuple[int, av.VideoFrame]]:
    try:
        pictures = stream.codec_context.decode(packet)
    except av.FFmpegError:
        return []
    return [(picture.pts, picture) for picture in pictures if picture.pts is not None]
