"""Files in a folder."""

import io
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from django.core.files.storage import FileSystemStorage

from tracking.core.errors import StorageError


class LocalStorage(FileSystemStorage):
    """Django's own storage, with the rest of `Files`."""

    def reader(self, name: str) -> BinaryIO:
        with _faults_named():
            return io.BufferedReader(_File(self.path(name)))

    def names_under(self, folder: str) -> Iterator[str]:
        for path in Path(self.path(folder)).rglob("*"):
            if path.is_file():
                yield path.relative_to(self.location).as_posix()

    def delete_folder(self, folder: str) -> None:
        shutil.rmtree(self.path(folder), ignore_errors=True)

    def _save(self, name: str, content: Any) -> str:
        name = super()._save(name, content)  # type: ignore[misc]
        # A row will name this file, and must not find it empty after a power cut.
        with Path(self.path(name)).open("ab") as file:
            os.fsync(file.fileno())
        return name


class _File(io.FileIO):
    """A file on a disk that can fail, or on a network drive that can go away."""

    def readinto(self, buffer: Any) -> int:
        with _faults_named():
            return super().readinto(buffer)

    def readall(self) -> bytes:
        with _faults_named():
            return super().readall()


@contextmanager
def _faults_named() -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise
    except OSError as error:
        raise StorageError(f"The storage cannot be read: {error.strerror}.") from error
