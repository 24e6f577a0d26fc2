"""Numbered images, in a folder or a zip, as one video."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import cv2
import numpy as np
from av import VideoFrame

from tracking.core.arrays import Ints
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.video import timing
from tracking.video.index import Index
from tracking.video.packets import decode, read_packets
from tracking.video.planes import Planes, Size, Upright, display_size, orientation
from tracking.video.seqinfo import sequence_keys
from tracking.video.source import Source, open_media, opened

_SUFFIXES = (".jpg", ".jpeg", ".png", ".bmp", ".tif", ".tiff", ".webp", ".pgm", ".ppm")
_MOST_BYTES_PER_PIXEL = 8
_READ_ERRORS = (OSError, EOFError, ValueError, NotImplementedError, zipfile.BadZipFile, zlib.error)

Read = Callable[[str], bytes]
Store = Callable[[], AbstractContextManager[Read]]


@dataclass(frozen=True, eq=False)
class Images:
    """An image per frame."""

    name: str
    names: list[str]
    store: Store
    index: Index
    white: int
    """The value of white in 16-bit grey images, of which cameras often use only 10 to 14 bits."""

    def read(self, wanted: Ints, size: Size) -> Iterator[tuple[int, Planes, bool]]:
        """See `Part`."""
        upright = Upright(self.index.turns, self.index.mirrored, size)
        with self.store() as read:
            for frame in wanted.tolist():
                if (picture := _picture(read, self.names[frame])) is None:
                    continue
                if (found := display_size(picture, None)) != (self.index.width, self.index.height):
                    raise InputError(
                        f"{self.name}: {self.names[frame]} is {found[0]} x {found[1]} pixels, "
                        f"but the first image is {self.index.width} x {self.index.height}."
                    )
                if picture.format.name.startswith("gray16"):
                    grey = cv2.convertScaleAbs(picture.to_ndarray(), alpha=255 / self.white)
                    picture = VideoFrame.from_ndarray(np.asarray(grey, np.uint8), "gray")
                yield frame, upright(picture), picture.is_corrupt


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
    return _open(folder.resolve().name, names, lambda: nullcontext(lambda name: (folder / name).read_bytes()))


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
        picture = next(filter(None, (_picture(read, name) for name in names[:10])), None)
        if picture is None:
            raise InputError(f"{source_name}: {names[0]} is not an image that can be read.")
        white = _white(read, names) if picture.format.name.startswith("gray16") else 2**16 - 1
    limits().check("picture_pixels", picture.width * picture.height, f"Pixels in an image of {source_name}")
    stated_fps = _frame_rate(source_name, described.get("framerate"))
    fps = stated_fps or timing.ASSUMED_FPS
    places, warnings = _places(source_name, names)
    index = Index.of_stills(display_size(picture, None), places / fps, fps)
    turns, mirrored = orientation(picture)
    index = replace(
        index, turns=turns, mirrored=mirrored, states_fps=stated_fps is not None, warnings=warnings
    )
    return Images(source_name, names, store, index, white)


def _white(read: Read, names: list[str]) -> int:
    pictures = filter(None, (_picture(read, name) for name in names[:: 1 + len(names) // 8]))
    brightest = max((int(picture.to_ndarray(format="gray16le").max()) for picture in pictures), default=0)
    return next(2**bits - 1 for bits in (8, 10, 12, 14, 16) if brightest < 2**bits)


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
    encoding = "utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    return sequence_keys(data.decode(encoding, "replace"), f"{source_name}: {name}")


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


def _picture(read: Read, name: str) -> VideoFrame | None:
    with suppress(InputError, *_READ_ERRORS):
        data = read(name)
        with open_media(Source(name, lambda: io.BytesIO(data))) as (container, stream):
            for _, picture in decode(stream, enumerate(read_packets(container, stream))):
                return picture
    return None
