"""Apart from the new column, since PostgreSQL cannot index a table that the same transaction has updated."""

from typing import Any

from django.conf import settings
from django.db import migrations, models


def find_users(apps: Any, schema_editor: Any) -> None:
    """An entry belongs to the user who has its author's name, unless that user came later."""
    users = apps.get_model(settings.AUTH_USER_MODEL).objects.filter(
        username=models.OuterRef("author"), date_joined__lte=models.OuterRef("created")
    )
    apps.get_model("edits", "LogEntry").objects.update(user=models.Subquery(users.values("pk")))


class Migration(migrations.Migration):
    dependencies = [("edits", "0002_user")]

    operations = [migrations.RunPython(find_users, migrations.RunPython.noop)]
