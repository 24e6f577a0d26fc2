"""Footage: timed frames from one file, several files in a row, or numbered images."""

import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Protocol

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.core.limits import limits
from tracking.core.timeline import Timeline
from tracking.video import timing
from tracking.video.clip import Clip
from tracking.video.images import natural_order, open_folder, open_zip
from tracking.video.index import Index, index_file
from tracking.video.planes import Planes, Size, even
from tracking.video.prefetch import prefetched
from tracking.video.source import Source, opened

__all__ = ["Footage", "Source", "open_footage"]

Place = str | os.PathLike[str] | Source


class Part(Protocol):
    """A file, a series of images, or anything else that holds frames. They count from 0 here."""

    @property
    def name(self) -> str: ...

    @property
    def index(self) -> Index: ...

    def read(self, wanted: Ints, size: Size) -> Iterator[tuple[int, Planes, bool]]:
        """Those of the rising frames that decode: each frame, its planes, and whether it was patched up."""


class Footage:
    """One recording. It holds no file open between reads, and any number of threads may read it."""

    def __init__(self, parts: Sequence[Part], fps: float | None = None) -> None:
        first = parts[0].index
        self.parts = parts
        self.name = parts[0].name
        self.width, self.height = first.width, first.height
        self.file_times_s = _joined([part.index.times_s for part in parts], first.fps)
        """Each frame's own time after the first, whatever `fps` says: what a browser reports."""
        count = len(self.file_times_s)
        own = Timeline(timing.unrounded(self.file_times_s, first.fps), first.fps)
        self.timeline = Timeline(timing.at_rate(own.times_s, own.fps, fps), fps) if fps else own
        self.warnings = [warning for part in parts for warning in part.index.warnings]
        """Reading adds to these when it meets damage."""
        names = [part.name for part in parts]
        if names == sorted(names) != sorted(names, key=natural_order):
            self.warnings.append(f"The files were joined as given, not by their numbers: {', '.join(names)}.")
        if count == 1:
            self.warnings.append(f"{self.name} has only one frame, so nothing in it can be seen to move.")
        elif not fps and not first.states_fps:
            self.warnings.append(f"{self.name} states no frame rate; {first.fps:g} a second is assumed.")

    @property
    def key_frames(self) -> Ints:
        """The frames that decode without any other: the cheapest to sample."""
        firsts = np.cumsum([1, *(len(part.index.times_s) for part in self.parts)])
        return np.concatenate(
            [at + part.index.keys[:, 0] for at, part in zip(firsts, self.parts, strict=False)]
        )

    def frames(self, first: int = 1, last: int | None = None, size: Size | None = None) -> Iterator[Frame]:
        """The frames from first to last, both included, at an even width and height."""
        count = len(self.timeline)
        return self.sample(range(max(first, 1), (count if last is None else min(last, count)) + 1), size)

    def sample(self, numbers: Iterable[int], size: Size | None = None) -> Iterator[Frame]:
        """These frames in rising order, decoded in another thread. Those that cannot be are left out."""
        wanted = np.unique(np.fromiter(numbers, np.int64))
        return prefetched(self._read(wanted, size or even(self.width, self.height)))

    def _read(self, numbers: Ints, size: Size) -> Generator[Frame, None, None]:
        first = 1
        for part in self.parts:
            count = len(part.index.times_s)
            wanted = numbers[(numbers >= first) & (numbers < first + count)]
            if len(wanted):
                is_whole = np.zeros(count, bool)
                for frame, planes, is_patched in part.read(wanted - first, size):
                    is_whole[frame] = not is_patched
                    yield Frame(first + frame, float(self.timeline.time_s(first + frame)), *planes)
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


def open_footage(source: Place | Sequence[Place], *, fps: float | None = None) -> Footage:
    """Open a video, a folder or zip of images, or the parts of one recording in their order.

    `fps` replaces the file's own times with a steady rate.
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
    footage = Footage(parts, fps)
    limits().check("frame_number", len(footage.timeline), f"Frames in {footage.name}")
    limits().check("duration_s", footage.file_times_s[-1], f"Seconds in {footage.name}")
    return footage


def _open_part(place: Place) -> Part:
    if not isinstance(place, Source):
        path = Path(place)
        if path.is_dir():
            return open_folder(path)
        if not path.exists():
            raise InputError(f"{path} does not exist.")
        place = Source.at(path)
    with opened(place) as file:
        is_zip = file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
    return open_zip(place) if is_zip else Clip(place, index_file(place))


def _joined(parts_times_s: list[Floats], fps: float) -> Floats:
    """Each part begins one frame after the last ends."""
    joined = [parts_times_s[0] - parts_times_s[0][0]]
    for times_s in parts_times_s[1:]:
        joined.append(times_s - times_s[0] + joined[-1][-1] + 1 / fps)
    return np.concatenate(joined)
