"""Where videos and other files are kept: a folder or an S3 bucket, behind Django's storage."""

from collections.abc import Iterator
from typing import BinaryIO, Protocol, cast

from django.core.files import File
from django.core.files.storage import storages
from django.db import transaction


class Files(Protocol):
    """What the site asks of either storage.

    A file that is not there is a FileNotFoundError. A storage that fails is a StorageError.
    """

    def save(self, name: str, content: File) -> str:
        """Store a file, and return the name that it got."""

    def delete(self, name: str) -> None:
        """Remove a file, if it is there."""

    def exists(self, name: str) -> bool:
        """Whether the file is there."""

    def size(self, name: str) -> int:
        """The file's length in bytes."""

    def reader(self, name: str) -> BinaryIO:
        """The file, seekable, fetched only as far as it is read."""

    def names_under(self, folder: str) -> Iterator[str]:
        """Every file in the folder, at any depth. With no folder, every file."""

    def delete_folder(self, folder: str) -> None:
        """Remove the folder with all that it holds."""


def files() -> Files:
    """The storage of this installation."""
    return cast(Files, storages["default"])


def read_bytes(name: str) -> bytes:
    """A stored file that is small enough to hold in memory."""
    with files().reader(name) as file:
        return file.read()


def delete_on_commit(name: str) -> None:
    """Delete a file once the transaction that lets go of it has committed."""
    transaction.on_commit(lambda: files().delete(name), robust=True)
