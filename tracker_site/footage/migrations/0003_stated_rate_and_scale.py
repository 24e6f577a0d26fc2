from django.apps.registry import Apps
from django.db import migrations, models


def mark_those_without_a_rate(apps: Apps, _: object) -> None:
    """Only a warning has told of it so far."""
    videos = apps.get_model("footage", "Video").objects
    for pk, warnings in list(videos.exclude(warnings=[]).values_list("pk", "warnings")):
        if any("states no frame rate" in warning for warning in warnings):
            videos.filter(pk=pk).update(has_rate=False)


class Migration(migrations.Migration):
    dependencies = [
        ("footage", "0002_pictures"),
    ]

    operations = [
        migrations.AddField(
            model_name="video",
            name="has_rate",
            field=models.BooleanField(
                db_default=True, default=True, help_text="If not, fps only paces the player."
            ),
        ),
        migrations.AddField(
            model_name="video",
            name="metres_per_px",
            field=models.FloatField(blank=True, help_text="If the file states it.", null=True),
        ),
        migrations.RunPython(mark_those_without_a_rate, migrations.RunPython.noop),
    ]
