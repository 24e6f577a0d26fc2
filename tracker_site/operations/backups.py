"""Backup and restore. Whatever the database and storage, a backup is an ordinary embedded data folder."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.contrib.auth.models import User
from django.core.files import File
from django.db import DEFAULT_DB_ALIAS, connection, connections

from tracker_site.operations.copying import copy_database
from tracker_site.settings.backends import DATABASE_FILE, FILES_FOLDER
from tracker_site.storage import Files, files
from tracker_site.storage.local import LocalStorage
from tracking.core.errors import InputError

_ALIAS = "backup"
_MARK = "unbraid-backup"


def back_up(folder: Path) -> int:
    """Make a backup, or bring an earlier one up to date. Returns how many files had to be copied."""
    if not _has_users():
        raise InputError("This installation holds nothing to back up. Check UNBRAID_DATA and DATABASE_URL.")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if any(folder.iterdir()) and not (folder / _MARK).exists():
        raise InputError(f"{folder} is not empty and is not a backup. Name a new folder.")
    (folder / _MARK).touch()
    draft = folder / "draft.sqlite3"
    draft.unlink(missing_ok=True)
    # Rows before files: a file is stored before any row names it, so none of these rows lacks its file.
    with _opened(draft):
        copy_database(DEFAULT_DB_ALIAS, _ALIAS)
    copied = _copy_files(files(), LocalStorage(folder / FILES_FOLDER))
    draft.replace(folder / DATABASE_FILE)
    return copied


def restore(folder: Path) -> int:
    """Fill a new installation from a backup or a data folder. Returns how many files were copied."""
    if not (folder / DATABASE_FILE).is_file():
        raise InputError(f"{folder} is not a finished backup: it has no {DATABASE_FILE}.")
    if _has_users():
        raise InputError("This installation has users already. Restore into a new data folder or database.")
    copied = _copy_files(LocalStorage(folder / FILES_FOLDER), files())
    with _opened(folder / DATABASE_FILE):
        copy_database(_ALIAS, DEFAULT_DB_ALIAS)
    return copied


def _has_users() -> bool:
    return User._meta.db_table in connection.introspection.table_names() and User.objects.exists()


def _copy_files(source: Files, target: Files) -> int:
    # A stored file never changes, so one of the same name and size is the same file.
    copied = 0
    for name in source.names_under(""):
        with suppress(FileNotFoundError):  # deleted since it was listed
            if not target.exists(name) or target.size(name) != source.size(name):
                with source.reader(name) as content:
                    target.delete(name)
                    target.save(name, File(content))
                copied += 1
    return copied


@contextmanager
def _opened(path: Path) -> Iterator[None]:
    plain = {DEFAULT_DB_ALIAS: {"ENGINE": "django.db.backends.sqlite3", "NAME": path}}
    connections.settings[_ALIAS] = connections.configure_settings(plain)[DEFAULT_DB_ALIAS]
    try:
        yield
    finally:
        connections[_ALIAS].close()
        del connections[_ALIAS], connections.settings[_ALIAS]
