"""Files in a folder."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from django.core.files.storage import FileSystemStorage


class LocalStorage(FileSystemStorage):
    """Django's own storage, with the rest of `Files`."""

    def reader(self, name: str) -> BinaryIO:
        return Path(self.path(name)).open("rb")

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
