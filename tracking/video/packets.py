"""Packets and the pictures that they decode to, each known by the packet's place in the file."""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress

import av
from av.container import InputContainer
from av.video.stream import VideoStream

Numbered = tuple[int, av.Packet]

_QUIET_ABOUT_DAMAGE = ("hevc", "mjpeg")
"""These decoders pass a damaged picture off as whole, unless they are told to stop at errors."""
_BITS_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def read_packets(container: InputContainer, stream: VideoStream) -> Iterator[av.Packet]:
    """The stream's packets, up to the end of the file or of what can be parsed."""
    # PyAV raises IndexError at the end of a file in which damage has made a new stream appear.
    with suppress(av.FFmpegError, IndexError):
        yield from (packet for packet in container.demux(stream) if packet.size)


class Decoder:
    """Decodes one stream, and notes in `faults` the packets that it found damaged.

    `strict` takes every departure from the standard for damage. Some cameras make one in every frame.
    """

    def __init__(self, stream: VideoStream, strict: bool = False) -> None:
        self.faults: set[int] = set()
        self._codec = stream.codec_context
        self._has_checksums = strict and self._codec.name == "ffv1"
        if strict and self._codec.name in _QUIET_ABOUT_DAMAGE:
            self._codec.options |= {"err_detect": "explode"}
        if self._codec.name == "h264":
            self._codec.thread_count = 1  # with a thread for each slice, it reports no damage

    def pictures(self, packets: Iterable[Numbered]) -> Iterator[tuple[int, av.VideoFrame]]:
        """Pictures in the order of showing, each with its packet's number. Undecodable packets give none.

        The number rides through the decoder as the time stamp, so no file's own stamps need to be trusted.
        """
        self.faults.clear()
        self._codec.flush_buffers()
        for number, packet in packets:
            packet.pts, packet.dts = number, None
            if self._has_checksums and not _sums_to_zero(bytes(packet)):
                self.faults.add(number)
            try:
                yield from self._decoded(packet)
            except av.FFmpegError:
                self.faults.add(number)
        with suppress(av.FFmpegError):
            yield from self._decoded(None)

    def _decoded(self, packet: av.Packet | None) -> list[tuple[int, av.VideoFrame]]:
        pictures = [(each.pts, each) for each in self._codec.decode(packet) if each.pts is not None]
        self.faults.update(number for number, picture in pictures if picture.is_corrupt)
        return pictures


def _sums_to_zero(data: bytes) -> bool:
    """FFV1's CRC, whose failure FFmpeg only logs. It takes bits in the reverse of zlib's order (RFC 9043)."""
    return zlib.crc32(data.translate(_BITS_REVERSED), 0xFFFFFFFF) == 0xFFFFFFFF
