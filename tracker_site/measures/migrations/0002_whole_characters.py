from django.apps.registry import Apps
from django.db import migrations


def mend_labels(apps: Apps, schema_editor: object) -> None:
    """Version 0.1.0 stored halves of surrogate pairs, which no file can hold. Each becomes a "?"."""
    for setup in apps.get_model("measures", "VideoSetup").objects.only("labels").iterator():
        labels = [[text.encode(errors="replace").decode() for text in pair] for pair in setup.labels]
        if labels != setup.labels:
            setup.labels = labels
            setup.save(update_fields=["labels"])


class Migration(migrations.Migration):
    dependencies = [("measures", "0001_initial")]

    operations = [migrations.RunPython(mend_labels, migrations.RunPython.noop)]
