"""Labels that come as several files: a `track` folder, a MOTChallenge sequence, or a zip of either."""

import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.formats.recording import Recording, read_recording
from tracking.formats.small_files import read_small_file

TRACK_FILES = ("tracks.csv", "tracks.txt", "gt/gt.txt", "gt.txt", "annotations.xml")
DETECTION_FILES = ("det/det.txt", "det.txt", *TRACK_FILES)
_COMPANIONS = ("run.json", "seqinfo.ini", "labels.txt", "gt/labels.txt")
KNOWN_FILES = (*DETECTION_FILES, *_COMPANIONS)
_LITTER = re.compile(r"__MACOSX|(^|/)(\.DS_Store|\._[^/]*|Thumbs\.db|desktop\.ini)$")
"""What macOS and Windows add to a folder."""
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Bundle:
    """Files by their paths within a folder or a zip."""

    name: str
    files: Mapping[str, Callable[[], IO[bytes]]]

    @classmethod
    def of_folder(cls, folder: Path, name: str) -> "Bundle":
        """The files in a folder that a reader knows."""
        paths = {member: folder / member for member in KNOWN_FILES}
        return cls(name, {member: partial(_open, path) for member, path in paths.items() if path.is_file()})

    def main_file(self, usual: tuple[str, ...]) -> str:
        """The first of the usual files that is there, or else the only file."""
        for wanted in usual:
            found = [member for member in self.files if f"/{member}".endswith(f"/{wanted}")]
            if len(found) > 1:
                raise InputError(f"{self.name} holds {len(found)} sequences. Give one at a time.")
            if found:
                return found[0]
        others = [member for member in self.files if PurePosixPath(member).name not in _COMPANIONS]
        if len(others) != 1:
            raise InputError(f"{self.name} holds none of {', '.join(usual)}.")
        return others[0]

    def beside(self, member: str, wanted: str, levels_up: int = 0) -> str | None:
        """The path of a file in a member's folder, or a little above it."""
        paths = (str(folder / wanted) for folder in PurePosixPath(member).parents[: levels_up + 1])
        return next((path for path in paths if path in self.files), None)

    def class_names(self, member: str) -> list[str]:
        """The lines of the labels.txt that CVAT puts beside gt.txt."""
        path = PurePosixPath(member).name == "gt.txt" and self.beside(member, "labels.txt")
        return [line.strip() for line in self._text(path).splitlines() if line.strip()] if path else []

    def recording(self, member: str) -> Recording | None:
        """The footage, as run.json or seqinfo.ini describes it."""
        path = self.beside(member, "run.json") or self.beside(member, "seqinfo.ini", levels_up=1)
        return None if path is None else read_recording(self._text(path), f"{self.name}/{path}")

    def _text(self, member: str) -> str:
        with self.files[member]() as file:
            return read_small_file(file, f"a {PurePosixPath(member).name}")[1]


@contextmanager
def opened_zip(file: IO[bytes], name: str) -> Iterator[Bundle]:
    """A zip's files. Nothing is unpacked to disk, and no file is read past the limit for tables."""
    bounds = limits()
    try:
        with zipfile.ZipFile(file) as archive:
            bounds.check("zip_entries", len(archive.infolist()), f"{name}, files")
            entries = {
                entry.filename.replace("\\", "/"): entry
                for entry in archive.infolist()
                if entry.filename and not entry.is_dir() and not _LITTER.search(entry.filename)
            }
            tables = [entry for path, entry in entries.items() if path.endswith((".txt", ".csv", ".xml"))]
            bounds.check("table_bytes", sum(entry.file_size for entry in tables), f"{name}, bytes unpacked")
            if any(entry.flag_bits & 1 for entry in entries.values()):
                raise InputError(f"{name} is protected by a password.")
            yield Bundle(name, {path: partial(archive.open, entry) for path, entry in entries.items()})
    except _ZIP_FAULTS as error:
        raise InputError(f"{name} is a damaged zip file ({error}).") from None


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")
