"""Backup and restore. Whatever the database and storage, a backup is an ordinary embedded data folder."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from django.conf import settings
from django.contrib.auth.models import User
from django.core.files import File
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import FileField, Model

from tracker_site.operations.copying import copy_rows, copy_tables, one_moment
from tracker_site.settings.backends import DATABASE_FILE, FILES_FOLDER
from tracker_site.storage import Files, files
from tracker_site.storage.local import LocalStorage
from tracking.core.errors import InputError

_ALIAS = "backup"
_MARK = "unbraid-backup"


@dataclass
class FileCopy:
    """Files on their way from one storage to another."""

    source: Files
    target: Files
    copied: int = 0
    missing: set[str] = field(default_factory=set)
    """Those that neither storage has, of the names that were last asked for."""
    _there: set[str] = field(default_factory=set)

    def bring(self, names: Iterable[str]) -> None:
        """Copy those that the target lacks."""
        self.missing = set()
        for name in sorted(set(names) - self._there):
            with suppress(FileNotFoundError):
                self._bring(name)
            (self._there if self.target.exists(name) else self.missing).add(name)

    def _bring(self, name: str) -> None:
        # A stored file never changes, so one of the same name and size is the same file.
        if self.target.exists(name) and self.target.size(name) == self.source.size(name):
            return
        with self.source.reader(name) as content:
            self.target.delete(name)
            try:
                self.target.save(name, File(content, name))
            except BaseException:
                self.target.delete(name)
                raise
        self.copied += 1


def back_up(folder: Path) -> FileCopy:
    """Make a backup, or bring an earlier one up to date: the rows of one moment, and the files they name."""
    _prepare(folder)
    draft = folder / "draft.sqlite3"
    draft.unlink(missing_ok=True)
    copy = FileCopy(files(), LocalStorage(folder / FILES_FOLDER))
    with _opened(draft):
        names = _copy_one_moment(copy_tables(DEFAULT_DB_ALIAS, _ALIAS), copy)
    draft.replace(folder / DATABASE_FILE)
    for name in set(copy.target.names_under("")) - names:
        copy.target.delete(name)
    for inner in sorted((folder / FILES_FOLDER).rglob("*/"), reverse=True):
        with suppress(OSError):  # unless it is empty
            inner.rmdir()
    return copy


def restore(folder: Path) -> FileCopy:
    """Fill a new installation from a backup or a data folder."""
    if not (folder / DATABASE_FILE).is_file():
        raise InputError(f"{folder} is not a finished backup: it has no {DATABASE_FILE}.")
    if _has_users():
        raise InputError("This installation has users already. Restore into a new data folder or database.")
    copy = FileCopy(LocalStorage(folder / FILES_FOLDER), files())
    copy.bring(copy.source.names_under(""))
    with _opened(folder / DATABASE_FILE), one_moment(_ALIAS):
        copy_rows(copy_tables(_ALIAS, DEFAULT_DB_ALIAS), _ALIAS, DEFAULT_DB_ALIAS)
    return copy


def _prepare(folder: Path) -> None:
    if not _has_users():
        raise InputError("This installation holds nothing to back up. Check UNBRAID_DATA and DATABASE_URL.")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if folder.samefile(settings.DATA_DIR) or (any(folder.iterdir()) and not (folder / _MARK).exists()):
        raise InputError(f"{folder} is not empty and is not a backup. Name a new folder.")
    (folder / _MARK).touch()


def _copy_one_moment(models: Sequence[type[Model]], copy: FileCopy) -> set[str]:
    """Copy the rows of a moment whose files are all at hand, and return the names of those.

    A row is deleted before its file. So a file that goes missing calls for a later moment, and one that a
    later moment still names is missing on the site too.
    """
    copy.bring(_file_names(models))  # nearly all, before any transaction is held open
    while True:
        missed_before = copy.missing
        with one_moment(DEFAULT_DB_ALIAS):
            copy.bring(names := _file_names(models))
            if copy.missing <= missed_before:
                copy_rows(models, DEFAULT_DB_ALIAS, _ALIAS)
                return names


def _file_names(models: Iterable[type[Model]]) -> set[str]:
    return {
        name
        for model in models
        for column in model._meta.concrete_fields
        if isinstance(column, FileField)
        for name in model._base_manager.values_list(column.name, flat=True)
        if name
    }


def _has_users() -> bool:
    return User._meta.db_table in connection.introspection.table_names() and User.objects.exists()


@contextmanager
def _opened(path: Path) -> Iterator[None]:
    plain = {DEFAULT_DB_ALIAS: {"ENGINE": "django.db.backends.sqlite3", "NAME": path}}
    connections.settings[_ALIAS] = connections.configure_settings(plain)[DEFAULT_DB_ALIAS]
    try:
        yield
    finally:
        connections[_ALIAS].close()
        del connections[_ALIAS], connections.settings[_ALIAS]
