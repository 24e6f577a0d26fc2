"""Copying a whole database into another, of either kind."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

from django.core.management.color import no_style
from django.db import connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from tracker_site.operations.schema import applied_migrations

_ROWS_AT_ONCE = 200


def copy_tables(source: str, target: str) -> list[type[Model]]:
    """Give the target the source's tables, and return their models.

    These are the models of the source's own migrations, so an earlier release's data is copied whole.
    """
    executor = MigrationExecutor(connections[target])
    applied = applied_migrations(MigrationExecutor(connections[source]))
    latest = [key for key in applied if not _has_successor(executor, key, applied)]
    executor.migrate(latest)
    return executor.loader.project_state(latest).apps.get_models(include_auto_created=True)


def copy_rows(models: Sequence[type[Model]], source: str, target: str) -> None:
    """Replace the target's rows by the source's."""
    operations = connections[target].ops
    with transaction.atomic(target):
        tables = [model._meta.db_table for model in models]
        operations.execute_sql_flush(operations.sql_flush(no_style(), tables, allow_cascade=True))
        for model in models:
            _copy_table(model, source, target)
        with connections[target].cursor() as cursor:
            for statement in operations.sequence_reset_sql(no_style(), models):
                cursor.execute(statement)


@contextmanager
def one_moment(alias: str) -> Iterator[None]:
    """A transaction that only reads, and sees one moment. Django's own would lock out SQLite's writers."""
    connection = connections[alias]
    with connection.cursor() as cursor:
        is_sqlite = connection.vendor == "sqlite"
        cursor.execute("BEGIN DEFERRED" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _has_successor(executor: MigrationExecutor, key: tuple[str, str], applied: set[tuple[str, str]]) -> bool:
    children = executor.loader.graph.node_map[key].children
    return any(child.key in applied and child.key[0] == key[0] for child in children)


def _copy_table(model: type[Model], source: str, target: str) -> None:
    for field in model._meta.concrete_fields:
        vars(field).update(auto_now=False, auto_now_add=False)  # or every date would become today's
    rows = model._base_manager.using(source).order_by().iterator(_ROWS_AT_ONCE)
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        model._base_manager.using(target).bulk_create(batch)
