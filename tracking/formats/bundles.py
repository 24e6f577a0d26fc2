"""Files that belong together: a `track` folder, a MOTChallenge sequence, a tool's output, or a zip of one."""

import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.core.text import text_of
from tracking.formats.recording import Recording, read_recording

TRACK_FILES = (
    *("tracks.csv", "tracks.txt", "gt/gt.txt", "gt.txt", "annotations.xml"),
    *("trajectories.h5", "trajectories.csv", "tracking.txt"),
)
DETECTION_FILES = ("det/det.txt", "det.txt", *TRACK_FILES)
_COMPANIONS = ("run.json", "seqinfo.ini", "labels.txt", "gt/labels.txt", "detailed.csv")
KNOWN_FILES = (*DETECTION_FILES, *_COMPANIONS)
PICTURES = (".jpg", ".jpeg", ".png", ".bmp", ".tif", ".tiff", ".webp")
_LITTER = re.compile(r"__MACOSX|(^|/)(\.[^/]*|Thumbs\.db|desktop\.ini)$")
"""What macOS, Windows and editors add to a folder."""
_DEEPEST = 2
ARCHIVE_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Bundle:
    """Files by their paths within a folder or a zip. Each gives its bytes when it is called."""

    name: str
    files: Mapping[str, Callable[[], bytes]]

    @classmethod
    def of_folder(cls, folder: Path, name: str) -> "Bundle":
        """The files in a folder, and up to two levels below it."""
        files: dict[str, Callable[[], bytes]] = {}
        bounds = limits()
        for parent, folders, names in os.walk(folder):
            within = Path(parent).relative_to(folder)
            folders[:] = folders if len(within.parts) < _DEEPEST else []
            files |= {(within / each).as_posix(): partial(file_bytes, Path(parent, each)) for each in names}
            bounds.check("zip_entries", len(files), f"{name}, files")
        return cls(name, {path: read for path, read in files.items() if not _LITTER.search(path)})

    @classmethod
    def of_zip(cls, file: IO[bytes], name: str) -> "Bundle":
        """A zip's files, for as long as it is open. Nothing is unpacked to disk."""
        try:
            archive = zipfile.ZipFile(file)
        except ARCHIVE_FAULTS as error:
            raise InputError(f"{name} is a damaged zip file ({error}).") from None
        limits().check("zip_entries", len(archive.infolist()), f"{name}, files")
        entries = {
            entry.filename.replace("\\", "/"): entry
            for entry in archive.infolist()
            if entry.filename and not entry.is_dir() and not _LITTER.search(entry.filename)
        }
        tables = [entry for path, entry in entries.items() if not path.lower().endswith(PICTURES)]
        check_unpacked(sum(e.file_size for e in tables), sum(e.compress_size for e in tables), name)
        if any(entry.flag_bits & 1 for entry in entries.values()):
            raise InputError(f"{name} is protected by a password.")
        return cls(name, {path: partial(_unzipped, archive, entry, name) for path, entry in entries.items()})

    def named(self, wanted: str) -> list[str]:
        """The least deep of the files whose path ends so."""
        found = [member for member in self.files if f"/{member}".endswith(f"/{wanted}")]
        return [member for member in found if member.count("/") == min(each.count("/") for each in found)]

    def main_file(self, usual: tuple[str, ...]) -> str | None:
        """The first of the usual files that is there."""
        found = next(filter(None, map(self.named, usual)), [])
        if len(found) > 1:
            raise InputError(f"{self.name} holds {len(found)} sequences. Give one at a time.")
        return found[0] if found else None

    def only_file(self) -> str | None:
        """The one file that is neither a picture nor a description, if there is just one."""
        others = [
            member
            for member in self.files
            if PurePosixPath(member).name not in _COMPANIONS and not member.lower().endswith(PICTURES)
        ]
        return others[0] if len(others) == 1 else None

    def beside(self, member: str, wanted: str, levels_up: int = 0) -> str | None:
        """The path of a file in a member's folder, or a little above it."""
        paths = (str(folder / wanted) for folder in PurePosixPath(member).parents[: levels_up + 1])
        return next((path for path in paths if path in self.files), None)

    def recording(self, member: str) -> Recording | None:
        """The footage, as run.json or seqinfo.ini describes it."""
        path = self.beside(member, "run.json") or self.beside(member, "seqinfo.ini", levels_up=1)
        return None if path is None else read_recording(self.text(path), f"{self.name}/{path}")

    def text(self, member: str) -> str:
        """A file's text."""
        return text_of(self.files[member](), f"{self.name}/{member}")


def file_bytes(path: Path) -> bytes:
    """A file's content, if it is within the limit for tables."""
    limits().check("table_bytes", path.stat().st_size, f"{path}, bytes")
    return path.read_bytes()


def most_unpacked(packed_bytes: int) -> int:
    """The most bytes that may come of so many. Small files are let off: a few like rows pack very well."""
    return min(limits().table_bytes, 2**24 + limits().packing_ratio * packed_bytes)


def check_unpacked(size: int, packed_bytes: int, name: str) -> None:
    """Refuse an archive's content that is past the limits."""
    if size > most_unpacked(packed_bytes):
        limits().check("table_bytes", size, f"{name}, bytes unpacked")
        limits().check("packing_ratio", size / max(packed_bytes, 1), f"{name}, bytes unpacked per byte")


def _unzipped(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> bytes:
    check_unpacked(entry.file_size, entry.compress_size, name)
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except ARCHIVE_FAULTS as error:
        raise InputError(f"{name} is a damaged zip file ({error}).") from None
