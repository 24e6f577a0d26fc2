"""Copying a whole database into another, of either kind."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from django.core.management.color import no_style
from django.db import connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from tracker_site.operations.schema import applied_migrations

_ROWS_AT_ONCE = 200


def copy_database(source: str, target: str) -> None:
    """Give the target the source's tables and its rows of one moment. The source may stay in use.

    The models are those of the source's own migrations, so an earlier release's data is copied whole.
    """
    executor = MigrationExecutor(connections[target])
    applied = applied_migrations(MigrationExecutor(connections[source]))
    latest = [key for key in applied if not _has_successor(executor, key, applied)]
    executor.migrate(latest)
    models = executor.loader.project_state(latest).apps.get_models(include_auto_created=True)
    operations = connections[target].ops
    with _one_moment(source), transaction.atomic(target):
        tables = [model._meta.db_table for model in models]
        operations.execute_sql_flush(operations.sql_flush(no_style(), tables, allow_cascade=True))
        for model in models:
            _copy_rows(model, source, target)
        with connections[target].cursor() as cursor:
            for statement in operations.sequence_reset_sql(no_style(), models):
                cursor.execute(statement)


def _has_successor(executor: MigrationExecutor, key: tuple[str, str], applied: set[tuple[str, str]]) -> bool:
    children = executor.loader.graph.node_map[key].children
    return any(child.key in applied and child.key[0] == key[0] for child in children)


def _copy_rows(model: type[Model], source: str, target: str) -> None:
    for field in model._meta.concrete_fields:
        vars(field).update(auto_now=False, auto_now_add=False)  # or every date would become today's
    rows = model._base_manager.using(source).order_by().iterator(_ROWS_AT_ONCE)
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        model._base_manager.using(target).bulk_create(batch)


@contextmanager
def _one_moment(alias: str) -> Iterator[None]:
    """A transaction that only reads. Django's own would lock out SQLite's writers."""
    connection = connections[alias]
    with connection.cursor() as cursor:
        is_sqlite = connection.vendor == "sqlite"
        cursor.execute("BEGIN DEFERRED" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")
