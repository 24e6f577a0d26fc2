"""Decoding chosen frames of one video file."""

from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from itertools import chain, islice

import av
import numpy as np
from av.container import InputContainer
from av.video.stream import VideoStream

from tracking.core.arrays import Ints
from tracking.video.index import Index
from tracking.video.packets import Numbered, decode, read_packets
from tracking.video.planes import Planes, Size, Upright
from tracking.video.source import Source, open_media


@dataclass(frozen=True, eq=False)
class Clip:
    """A video file with its index."""

    source: Source
    index: Index

    @property
    def name(self) -> str:
        """The file's name."""
        return self.source.name

    def read(self, wanted: Ints, size: Size) -> Iterator[tuple[int, Planes, bool]]:
        """See `Part`."""
        upright = Upright(self.index.turns, self.index.mirrored, size)
        with ExitStack() as stack:
            container, stream = stack.enter_context(open_media(self.source))
            for key, frames in self._stretches(wanted):
                packets: Iterator[Numbered] | None = enumerate(read_packets(container, stream))
                if key > 0:
                    if frames[0] == wanted[0]:
                        self._prime(container, stream)
                    packets = self._seek(container, stream, key)
                if packets is None:
                    stack.close()
                    container, stream = stack.enter_context(open_media(self.source))
                    primed = self._prime(container, stream)
                    packets = islice(primed, self.index.keys[key, 1] - self.index.keys[0, 1] - 1, None)
                for frame, picture in self._pictures(stream, packets, frames):
                    yield frame, upright(picture), picture.is_corrupt

    def _prime(self, container: InputContainer, stream: VideoStream) -> Iterator[Numbered]:
        """Decode a newly opened file up to its first key frame, and give the packets after that.

        A stream may state its parameters only there, and its encoder, whose quirks the decoder must follow.
        """
        packets = enumerate(read_packets(container, stream))
        deque(decode(stream, islice(packets, int(self.index.keys[0, 1]) + 1)), maxlen=0)
        stream.codec_context.flush_buffers()
        return packets

    def _stretches(self, wanted: Ints) -> Iterator[tuple[int, Ints]]:
        """Runs of frames that are cheapest to decode in one go, each with the key frame to begin at."""
        key_frames = self.index.keys[:, 0]
        keys = np.searchsorted(key_frames, wanted, side="right") - 1
        starts = np.append(key_frames, 0)[keys]
        breaks = np.flatnonzero(starts[1:] > wanted[:-1] + 1) + 1
        return zip(keys[np.append(0, breaks)].tolist(), np.split(wanted, breaks), strict=True)

    def _seek(self, container: InputContainer, stream: VideoStream, key: int) -> Iterator[Numbered] | None:
        """The packets from a key frame on; None if the container cannot find it.

        Some containers land late, so the packet is recognised by its place in the file.
        """
        _, number, _, position, size = self.index.keys[key].tolist()
        for earlier in (key, key - 1, max(key - 16, 0)):
            with suppress(av.FFmpegError):
                container.seek(int(self.index.keys[earlier, 2]), stream=stream)
                packets = read_packets(container, stream)
                found = next((packet for packet in packets if (packet.pos or -1) >= position), None)
                if found is not None and (found.pos, found.size) == (position, size):
                    return enumerate(chain([found], packets), number)
        return None

    def _pictures(
        self, stream: VideoStream, packets: Iterator[Numbered], frames: Ints
    ) -> Iterator[tuple[int, av.VideoFrame]]:
        numbers = self.index.packets[frames]
        last_packet, latest = numbers.max(), -1
        frame_of = np.full(last_packet + 1, -1, np.int32)
        frame_of[numbers] = frames

        def needed() -> Iterator[Numbered]:
            for number, packet in packets:
                stream.codec_context.skip_frame = "DEFAULT" if frame_of[number] >= 0 else "NONREF"
                yield number, packet
                if number >= last_packet:
                    return

        for number, picture in decode(stream, needed()):
            if number <= last_packet and frame_of[number] > latest:
                latest = int(frame_of[number])
                yield latest, picture
