"""Numbered images, in a folder or a zip, as one video."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.core.text import text_of
from tracking.video import timing
from tracking.video.depth import is_deep
from tracking.video.index import Index
from tracking.video.packets import Decoder, read_packets
from tracking.video.parts import Decoded, Picture
from tracking.video.planes import Rendering
from tracking.video.seqinfo import sequence_keys
from tracking.video.source import TIFF_SIGNATURES, Source, open_media, opened

_SUFFIXES = (".jpg", ".jpeg", ".png", ".bmp", ".tif", ".tiff", ".webp", ".pgm", ".ppm")
_MOST_BYTES_PER_PIXEL = 8
_READ_ERRORS = (OSError, EOFError, ValueError, NotImplementedError, zipfile.BadZipFile, zlib.error)

Read = Callable[[str], bytes]
Store = Callable[[], AbstractContextManager[Read]]


@dataclass(frozen=True, eq=False)
class Images(Decoded):
    """An image per frame."""

    names: list[str]
    store: Store

    def pictures(self, wanted: Ints) -> Iterator[Picture]:
        """See `Decoded`."""
        with self.store() as read:
            for frame in wanted.tolist():
                if (found := _image(read, self.names[frame])) is None:
                    continue
                picture, rendering = found
                if (size := rendering.size(picture.pixels)) != (self.index.width, self.index.height):
                    raise InputError(
                        f"{self.name}: {self.names[frame]} is {size[0]} x {size[1]} pixels, "
                        f"but the first image is {self.index.width} x {self.index.height}."
                    )
                yield picture._replace(frame=frame)


def natural_order(name: str) -> list[str | int]:
    """A sort key by which frame2 comes before frame10."""
    parts = re.split(r"(\d{1,100})", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def open_folder(folder: Path) -> Images:
    """The images in a folder, or in one folder inside it."""
    paths = (path for pattern in ("*", "*/*") for path in folder.glob(pattern) if path.is_file())
    names = [path.relative_to(folder).as_posix() for path in paths]
    if folder.resolve().name == "img1" and (folder / "../seqinfo.ini").is_file():
        names.append("../seqinfo.ini")

    def read(name: str) -> bytes:
        with opened(Source.at(folder / name)) as file:
            return file.read()

    return _open(folder.resolve().name, names, lambda: nullcontext(read))


def open_zip(source: Source) -> Images:
    """The images in a zip. Nothing is unpacked to disk."""

    @contextmanager
    def store() -> Iterator[Read]:
        with opened(source) as file, zipfile.ZipFile(file) as archive:

            def read(name: str) -> bytes:
                # Without a length, an entry that lies about its own would be unpacked whole.
                with archive.open(name) as entry:
                    return entry.read(archive.getinfo(name).file_size)

            yield read

    try:
        with opened(source) as file, zipfile.ZipFile(file) as archive:
            entries = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise InputError(f"{source.name} is a zip that is cut short or damaged.") from None
    bounds = limits()
    bounds.check("zip_entries", len(entries), f"Files in {source.name}")
    bounds.check("zip_bytes", sum(entry.file_size for entry in entries), f"Unpacked bytes in {source.name}")
    for entry in entries:
        if entry.flag_bits & 1:
            raise InputError(f"{source.name} is protected by a password.")
        if _is_image(entry.filename) or _is_description(entry.filename):
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(f"{source.name} uses a compression that is not read. Pack it with Deflate.")
            subject = f"Pixels in {entry.filename} of {source.name}, going by its length"
            bounds.check("picture_pixels", entry.file_size / _MOST_BYTES_PER_PIXEL, subject)
    return _open(source.name, [entry.filename for entry in entries], store)


def _open(source_name: str, all_names: list[str], store: Store) -> Images:
    with store() as read:
        described = _description(source_name, read, all_names)
        names = _sequence(source_name, all_names, described.get("imdir"))
        first = next(filter(None, (_image(read, name) for name in names[:10])), None)
        if first is None:
            raise InputError(f"{source_name}: {names[0]} is not an image that can be read.")
        if _is_stack(read, names[0]):
            raise InputError(
                f"{source_name}: {names[0]} has many pages, so it is a video of its own. "
                "Give such TIFF files themselves, in their order, and not their folder or zip."
            )
    (_, picture, _), rendering = first
    limits().check("picture_pixels", picture.width * picture.height, f"Pixels in an image of {source_name}")
    stated_fps = _frame_rate(source_name, described.get("framerate"))
    fps = stated_fps or timing.ASSUMED_FPS
    places, warnings = _places(source_name, names)
    index = Index.of_stills(rendering.size(picture), places / fps, fps)
    index = replace(index, rendering=rendering, is_deep=is_deep(picture))
    return Images(source_name, replace(index, states_fps=bool(stated_fps), warnings=warnings), names, store)


def _is_image(name: str) -> bool:
    return name.lower().endswith(_SUFFIXES) and not _is_hidden(name)


def _is_description(name: str) -> bool:
    return PurePosixPath(name).name.lower() == "seqinfo.ini" and not _is_hidden(name)


def _is_hidden(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) and part != ".." for part in PurePosixPath(name).parts)


def _description(source_name: str, read: Read, names: Iterable[str]) -> dict[str, str]:
    """The keys of a MOTChallenge seqinfo.ini, in lower case."""
    name = next(filter(_is_description, names), None)
    if name is None:
        return {}
    try:
        data = read(name)
    except _READ_ERRORS:
        raise InputError(f"{source_name} is damaged: {name} cannot be read.") from None
    return sequence_keys(text_of(data, f"{source_name}: {name}"), f"{source_name}: {name}")


def _frame_rate(source_name: str, text: str | None) -> float | None:
    if not text:
        return None
    with suppress(ValueError):
        if 0 < (fps := float(text.replace(",", "."))) < 1e6:
            return fps
    raise InputError(f"{source_name}: frameRate in seqinfo.ini must be a positive number, not {text!r}.")


def _sequence(source_name: str, names: Iterable[str], named_folder: str | None) -> list[str]:
    """The one series of images. A stray picture beside it, such as background.png, is no frame."""
    series: dict[tuple[str, str], list[str]] = {}
    for name in filter(_is_image, names):
        path = PurePosixPath(name)
        series.setdefault((str(path.parent), re.sub(r"\d+", "#", path.stem.casefold())), []).append(name)
    named = {key: found for key, found in series.items() if PurePosixPath(key[0]).name == named_folder}
    ranked = sorted((named or series).values(), key=len, reverse=True)
    if not ranked:
        raise InputError(f"{source_name} holds no images ({', '.join(_SUFFIXES)}).")
    if len(ranked) > 1 and len(ranked[1]) >= min(2, len(ranked[0])):
        raise InputError(
            f"{source_name} holds more than one series of images, such as those of "
            f"{min(ranked[0])} and {min(ranked[1])}. Give one numbered series at a time."
        )
    return sorted(ranked[0], key=natural_order)


def _places(source_name: str, names: list[str]) -> tuple[Ints, list[str]]:
    """Each image's place in time. Where a few numbers are missing, the rest keep theirs."""
    numbers = [re.findall(r"\d{1,15}", PurePosixPath(name).stem) or ["0"] for name in names]
    steps = np.diff([int(found[-1]) for found in numbers])
    late = np.flatnonzero(steps > 1)
    is_counter = len({tuple(found[:-1]) for found in numbers}) == 1 and len(numbers[0][-1]) < 10
    if not len(late) or not is_counter or steps.min() < 1 or len(late) > len(steps) / 4:
        return np.arange(len(names)), []
    missing = int((steps - 1).sum())
    warning = (
        f"{source_name} lacks {missing:,} of its numbered images, the first after {names[late[0]]}. "
        "Later frames keep their true times."
    )
    return np.append(0, np.cumsum(steps)), [warning]


def _image(read: Read, name: str) -> tuple[Picture, Rendering] | None:
    """The picture and its orientation, unless the file is damaged."""
    with suppress(InputError, *_READ_ERRORS):
        data = read(name)
        source = Source(name, lambda: io.BytesIO(data))
        if data.startswith(TIFF_SIGNATURES):
            from tracking.video.tiff import open_tiff

            stack = open_tiff(source)
            return next(stack.pictures(np.zeros(1, int))), stack.index.rendering
        with open_media(source) as (container, stream):
            decoder = Decoder(stream)
            for _, pixels in decoder.pictures(enumerate(read_packets(container, stream))):
                return Picture(0, pixels, bool(decoder.faults)), Rendering.of(pixels)
    return None


def _is_stack(read: Read, name: str) -> bool:
    with suppress(InputError, *_READ_ERRORS):
        if (data := read(name)).startswith(TIFF_SIGNATURES):
            from tracking.video.tiff import open_tiff

            return len(open_tiff(Source(name, lambda: io.BytesIO(data))).pages) > 1
    return False
