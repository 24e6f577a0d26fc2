from django.apps.registry import Apps
from django.db import migrations, models
from django.utils import timezone


def choose_the_newest(apps: Apps, schema_editor: object) -> None:
    """Version 0.1.0 pooled each video's newest run. Choosing that one keeps its tables as they were."""
    done = apps.get_model("runs", "Run").objects.filter(status="done")
    newest = done.filter(video=models.OuterRef("video")).order_by("-created").values("pk")[:1]
    done.filter(pk=models.Subquery(newest)).update(chosen=timezone.now())


class Migration(migrations.Migration):
    dependencies = [("runs", "0002_remove_outcome_graph")]

    operations = [
        migrations.AddField(
            model_name="run",
            name="chosen",
            field=models.DateTimeField(
                blank=True, help_text="When it was last made its video's run.", null=True
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="preset",
            field=models.CharField(
                blank=True, help_text="The name of the one it was made with.", max_length=100
            ),
        ),
        migrations.RunPython(choose_the_newest, migrations.RunPython.noop),
    ]
