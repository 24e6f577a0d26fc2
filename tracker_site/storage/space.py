"""Running out of room."""

import errno
import shutil
import sqlite3

from django.conf import settings

from tracking.core.errors import InputError

FULL = "The server's disk is full. Nothing was damaged: free some space, then try again."
_POSTGRES_DISK_FULL = "53100"


class NoRoom(InputError):
    """A file is above the size limit or the team's quota, or the disk cannot hold it."""


def is_full(error: BaseException | None) -> bool:
    """Whether an error, or one of its causes, comes of a full disk."""
    return error is not None and (
        getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        or getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or getattr(error, "sqlstate", None) == _POSTGRES_DISK_FULL
        or is_full(error.__cause__)
    )


def has_room(size_bytes: int) -> bool:
    """Whether so much can be written with room left for the database to work in."""
    return shutil.disk_usage(settings.UPLOAD_DIR).free - size_bytes >= settings.MIN_FREE_BYTES


def require_room(size_bytes: int) -> None:
    """Refuse what there is no room for."""
    if not has_room(size_bytes):
        raise NoRoom(FULL)
