"""Files in a folder."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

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
