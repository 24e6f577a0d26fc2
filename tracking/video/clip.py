"""Decoding chosen frames of one video file. A frame is the same however it is reached."""

from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice

import av
import numpy as np
from av.video.frame import PictureType

from tracking.core.arrays import Ints
from tracking.video.index import Index
from tracking.video.packets import Decoder, Numbered, read_packets
from tracking.video.parts import Decoded, Picture
from tracking.video.source import Source, open_media

_SKIPPABLE = ("h264", "mpeg1video", "mpeg2video", "mpeg4")
"""Codecs in which no frame needs one that is marked as no reference. HEVC's upper layers and AV1 may."""


@dataclass(frozen=True, eq=False)
class Clip(Decoded):
    """A video file with its index."""

    source: Source

    def pictures(self, wanted: Ints) -> Iterator[Picture]:
        """See `Decoded`."""
        with ExitStack() as files:
            reader = _Reader(self.source, self.index, self._frame_of, files)
            for key, frames in self._stretches(wanted):
                yield from reader.pictures(key, frames)

    @cached_property
    def _frame_of(self) -> Ints:
        """The frame that each packet holds, or -1."""
        frames = np.full(self.index.packets.max() + 1, -1)
        frames[self.index.packets] = np.arange(len(self.index.packets))
        return frames

    def _stretches(self, wanted: Ints) -> Iterator[tuple[int, Ints]]:
        """Runs of frames that are cheapest to decode in one go, each with the key frame to begin at."""
        key_frames = self.index.keys[:, 0]
        keys = np.searchsorted(key_frames, wanted, side="right") - 1
        starts = np.append(key_frames, 0)[keys]
        breaks = np.flatnonzero(starts[1:] > wanted[:-1] + 1) + 1
        return zip(keys[np.append(0, breaks)].tolist(), np.split(wanted, breaks), strict=True)


class _Reader:
    """The file, open, with a decoder that can be moved to any key frame."""

    def __init__(self, source: Source, index: Index, frame_of: Ints, files: ExitStack) -> None:
        self._source, self._index, self._frame_of, self._files = source, index, frame_of, files
        self._is_open = False

    def pictures(self, key: int, frames: Ints) -> Iterator[Picture]:
        """These rising frames, which follow this key frame. Damage lasts until the next key frame."""
        wanted, latest, whole_from = set(frames.tolist()), -1, -1
        for number, picture in self._from_a_sound_start(key, frames):
            if picture.key_frame:
                whole_from = number
            if (frame := int(self._frame_of[number])) in wanted and frame > latest:
                latest = frame
                yield Picture(frame, picture, any(whole_from <= at <= number for at in self._decoder.faults))

    def _from_a_sound_start(self, key: int, frames: Ints) -> Iterator[tuple[int, av.VideoFrame]]:
        """Pictures from this key frame on or, if it proves to need earlier frames, from further back.

        Containers mark frames as keys that are none: all of them, or those that begin a gradual refresh.
        """
        step = 1
        while key > 0:
            pictures = self._decoded(self._packets_from(key), frames)
            for number, picture in islice(pictures, 1):
                # H.264's decoder holds pictures back until they are whole.
                is_whole = picture.pict_type == PictureType.I or self._stream.codec_context.name == "h264"
                if is_whole and self._frame_of[number] <= frames[0]:
                    return chain([(number, picture)], pictures)
            key, step = key - step, 2 * step
        return self._decoded(self._open(), frames)

    def _decoded(self, packets: Iterator[Numbered], frames: Ints) -> Iterator[tuple[int, av.VideoFrame]]:
        codec, numbers = self._stream.codec_context, set(self._index.packets[frames].tolist())
        last = max(numbers)

        def needed() -> Iterator[Numbered]:
            for number, packet in packets:
                if codec.name in _SKIPPABLE:
                    codec.skip_frame = "DEFAULT" if number in numbers else "NONREF"
                yield number, packet
                if number >= last:
                    return

        return self._decoder.pictures(needed())

    def _open(self) -> Iterator[Numbered]:
        self._files.close()
        self._container, self._stream = self._files.enter_context(open_media(self._source))
        self._decoder, self._is_open = Decoder(self._stream, self._index.is_strict), True
        return enumerate(read_packets(self._container, self._stream))

    def _open_and_prime(self) -> Iterator[Numbered]:
        """Decode up to the first key frame, and give the packets after it.

        A stream may state its parameters only there, and its encoder, whose quirks the decoder must follow.
        """
        packets = self._open()
        deque(self._decoder.pictures(islice(packets, self._index.first_key_packet + 1)), maxlen=0)
        return packets

    def _packets_from(self, key: int) -> Iterator[Numbered]:
        """Some containers land late, so the key's packet is recognised by its place in the file."""
        if not self._is_open:
            self._open_and_prime()
        keys = self._index.keys
        _, number, _, position, size = keys[key].tolist()
        for earlier in (key, key - 1, max(key - 16, 0)):
            with suppress(av.FFmpegError):
                self._container.seek(int(keys[earlier, 2]), stream=self._stream)
                packets = read_packets(self._container, self._stream)
                found = next((packet for packet in packets if (packet.pos or -1) >= position), None)
                if found is not None and (found.pos, found.size) == (position, size):
                    return enumerate(chain([found], packets), number)
        return islice(self._open_and_prime(), number - self._index.first_key_packet - 1, None)
