"""Each correction of a class becomes an entry at the end of its run's edit log."""

from typing import Any

from django.db import migrations


def move_into_the_log(apps: Any, schema_editor: Any) -> None:
    """Who made a correction was never stored."""
    database = schema_editor.connection.alias
    entries = apps.get_model("edits", "LogEntry").objects.using(database)
    for row in apps.get_model("measures", "ClassCorrection").objects.using(database).order_by("pk"):
        number = entries.filter(run_id=row.run_id).count() + 1
        change = {"edit": {"kind": "classify", "track": row.track, "name": row.name}}
        entries.create(
            run_id=row.run_id, number=number, origin=number, author="unknown", action="edit", change=change
        )


class Migration(migrations.Migration):
    dependencies = [("measures", "0004_gaps"), ("edits", "0003_find_users")]

    operations = [migrations.RunPython(move_into_the_log, migrations.RunPython.noop)]
