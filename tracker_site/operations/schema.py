"""Migrating on start, safely when several processes start together."""

import logging
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.files import locks
from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from tracking.core.errors import InputError

_WAIT_S = 30
_ADVISORY_LOCK = int.from_bytes(b"unbraid")
_log = logging.getLogger(__name__)


def bring_up_to_date() -> None:
    """Apply the migrations that are due. A database that a later release has changed is refused."""
    _wait_for_database()
    with _alone():
        if _is_behind():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    connection.close()


def applied_migrations(executor: MigrationExecutor) -> set[tuple[str, str]]:
    """The migrations that a database has had, all of which this release must know."""
    applied = set(executor.loader.applied_migrations)
    if unknown := applied - set(executor.loader.disk_migrations):
        raise InputError(
            f"The database is that of a newer Unbraid: it has had the migration {'.'.join(min(unknown))}. "
            "Upgrade this one to open it."
        )
    return applied


def _is_behind() -> bool:
    executor = MigrationExecutor(connection)
    applied_migrations(executor)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def _wait_for_database() -> None:
    deadline = time.monotonic() + _WAIT_S
    while True:
        try:
            return connection.ensure_connection()
        except OperationalError as error:
            if time.monotonic() > deadline:
                raise InputError(f"The database cannot be reached: {error}") from None
            _log.warning("Waiting for the database: %s", str(error).splitlines()[0])
            time.sleep(1)


@contextmanager
def _alone() -> Iterator[None]:
    if connection.vendor == "postgresql":
        # A transaction's lock, on a connection of its own: behind a pooler, a session's would never end.
        with closing(connection.copy()) as holder, holder.cursor() as cursor:
            cursor.execute("BEGIN")
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ADVISORY_LOCK])
            yield
            cursor.execute("COMMIT")
    else:
        with (settings.DATA_DIR / "migrate.lock").open("w") as file:
            locks.lock(file, locks.LOCK_EX)
            yield
