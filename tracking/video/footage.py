"""Footage: timed frames from one file, several files in a row, or numbered images."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from tracking.core.arrays import Floats, Ints, evenly
from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.core.limits import limits
from tracking.core.timeline import Timeline
from tracking.video import timing
from tracking.video.addresses import may_hold_a_password
from tracking.video.clip import Clip
from tracking.video.depth import Sample, is_deep, scene_levels
from tracking.video.images import open_folder, open_zip
from tracking.video.index import Index, Seam, index_file
from tracking.video.parts import Decoded, Part
from tracking.video.planes import Size, even
from tracking.video.prefetch import prefetched
from tracking.video.seams import seams_of
from tracking.video.source import TIFF_SIGNATURES, Source, opened

__all__ = ["Footage", "Seam", "Source", "open_footage"]

Place = str | os.PathLike[str] | Source
_LEVEL_SAMPLES = 12


class Footage:
    """One recording. It holds no file open between reads, and any number of threads may read it."""

    def __init__(self, parts: Sequence[Part], fps: float | None = None) -> None:
        first = parts[0].index
        self.parts = parts
        self.name = parts[0].name
        self.width, self.height = first.width, first.height
        self.file_times_s = _joined([part.index for part in parts], first.fps)
        """Each frame's own time after the first, whatever `fps` says: what a browser reports."""
        count = len(self.file_times_s)
        has_rate = count == 1 or all(part.index.states_fps for part in parts)
        own = Timeline(timing.unrounded(self.file_times_s, first.fps), first.fps, has_rate)
        self.timeline = Timeline(timing.at_rate(own.times_s, own.fps, fps), fps) if fps else own
        self.warnings = [each for part in parts for each in (*part.index.warnings, *part.index.seam.warnings)]
        """Reading adds to these when it meets damage."""
        self.on_frame: Callable[[Frame], None] = lambda frame: None
        """Is shown every frame that is read, in the thread that decodes it."""
        if count == 1:
            self.warnings.append(f"{self.name} has only one frame, so nothing in it can be seen to move.")
        if not self.timeline.has_rate:
            self.warnings.append(f"{self.name} {timing.NO_RATE}")
        self.metres_per_px = first.metres_per_px

    @property
    def key_frames(self) -> Ints:
        """The frames that decode without any other: the cheapest to sample."""
        keys, first = [], 1
        for index in (part.index for part in self.parts):
            own = index.keys[:, 0] - index.seam.shared_frames
            keys.append(first + own[own >= 0])
            first += len(index.times_s) - index.seam.shared_frames
        return np.concatenate(keys)

    def frames(self, first: int = 1, last: int | None = None, size: Size | None = None) -> Iterator[Frame]:
        """The frames from first to last, both included, at an even width and height."""
        count = len(self.timeline)
        return self.sample(range(max(first, 1), (count if last is None else min(last, count)) + 1), size)

    def sample(self, numbers: Iterable[int], size: Size | None = None) -> Iterator[Frame]:
        """These frames in rising order, decoded in another thread. Those that cannot be are left out."""
        return prefetched(self.read(np.unique(np.fromiter(numbers, np.int64)), size))

    def read(self, numbers: Ints, size: Size | None = None) -> Generator[Frame, None, None]:
        """The same for numbers that rise already, decoded in the caller's thread."""
        first, size = 1, size or even(self.width, self.height)
        for part in self.parts:
            first, count = first - part.index.seam.shared_frames, len(part.index.times_s)
            wanted = numbers[(numbers >= first + part.index.seam.shared_frames) & (numbers < first + count)]
            if len(wanted):
                is_whole = np.zeros(count, bool)
                for frame, planes, is_patched in part.read(wanted - first, size):
                    is_whole[frame] = not is_patched
                    picture = Frame(first + frame, float(self.timeline.time_s(first + frame)), *planes)
                    self.on_frame(picture)
                    yield picture
                self._note_damage(part, wanted[~is_whole[wanted - first]])
            first += count

    def _note_damage(self, part: Part, numbers: Ints) -> None:
        if not len(numbers):
            return
        start, end = (f"{n:,} ({timing.clock(float(self.timeline.time_s(n)))})" for n in numbers[[0, -1]])
        where = f"at frame {start}" if len(numbers) == 1 else f"from frame {start} to {end}"
        warning = f"{part.name} is damaged {where}. The frames that can be read keep their true times."
        if warning not in self.warnings:
            self.warnings.append(warning)


def open_footage(
    source: Place | Sequence[Place], *, fps: float | None = None, seams: Sequence[Seam] | None = None
) -> Footage:
    """Open a video, a folder or zip of images, or the parts of one recording in their order.

    `fps` replaces the file's own times with a steady rate. `seams`, one for each part, are those that were
    found before; without them they are sought.
    """
    places = [source] if isinstance(source, str | os.PathLike | Source) else list(source)
    if not places:
        raise InputError("No video was given.")
    parts = [_open_part(places[0])]
    first = parts[0].index
    for part in map(_open_part, places[1:]):
        parts.append(part)
        if len(first.times_s) == len(part.index.times_s) == 1:
            raise InputError(
                f"{parts[0].name} and {part.name} are single pictures. Give their folder, or a zip."
            )
        if (part.index.width, part.index.height) != (first.width, first.height):
            raise InputError(
                f"{part.name} is {part.index.width} x {part.index.height} pixels and {parts[0].name} "
                f"is {first.width} x {first.height}, so they are not parts of one recording."
            )
    parts = _levelled(parts)
    seams = seams_of(parts) if seams is None else seams
    footage = Footage(
        [
            replace(part, index=replace(part.index, seam=seam))
            for seam, part in zip(seams, parts, strict=True)
        ],
        fps,
    )
    limits().check("frame_number", len(footage.timeline), f"Frames in {footage.name}")
    limits().check("duration_s", footage.file_times_s[-1], f"Seconds in {footage.name}")
    return footage


def _levelled(parts: list[Decoded]) -> list[Decoded]:
    """Deep parts get one black and one white, from frames that are cheap to reach all over the recording."""
    samples, count = [], -(-_LEVEL_SAMPLES // len(parts))
    for part in (part for part in parts if part.index.is_deep):
        keys = part.index.keys[:, 0]
        spread = evenly(keys, count)
        first = np.arange(min(1 + count - len(spread), len(part.index.times_s)))
        pictures = part.pictures(np.union1d(spread, first))
        samples += [Sample.of(picture.pixels) for picture in pictures if is_deep(picture.pixels)]
    if not samples:
        return parts
    levels = scene_levels(samples)
    return [
        replace(part, index=replace(part.index, rendering=part.index.rendering._replace(levels=levels)))
        for part in parts
    ]


def _open_part(place: Place) -> Decoded:
    if not isinstance(place, Source):
        path = Path(place)
        if path.is_dir():
            return open_folder(path)
        if not path.exists():
            if may_hold_a_password(str(place)):
                raise InputError(
                    "That is an address, not a file. `unbraid stream` takes one such as rtsp://HOST/PATH."
                )
            raise InputError(f"{path} does not exist.")
        place = Source.at(path)
    with opened(place) as file:
        signature = file.read(4)
    if signature in (b"PK\x03\x04", b"PK\x05\x06"):
        return open_zip(place)
    if signature in TIFF_SIGNATURES:
        from tracking.video.tiff import open_tiff

        return open_tiff(place)
    return Clip(place.name, index_file(place), place)


def _joined(indexes: list[Index], fps: float) -> Floats:
    """Each part's own frames begin one frame and its gap after the last part's end."""
    joined = [indexes[0].times_s - indexes[0].times_s[0]]
    for index in indexes[1:]:
        times_s = index.times_s[index.seam.shared_frames :]
        joined.append(times_s - times_s[0] + joined[-1][-1] + 1 / fps + index.seam.gap_s)
    return np.concatenate(joined)
