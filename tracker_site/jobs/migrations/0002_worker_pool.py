from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("jobs", "0001_initial")]

    operations = [
        migrations.RenameField("worker", "lanes", "processes"),
        migrations.AlterField(
            "worker", "processes", models.PositiveSmallIntegerField(help_text="The size of its pool.")
        ),
        migrations.AddField(
            "job",
            "expected_s",
            models.FloatField(default=0, help_text="For the whole work that it is a part of."),
        ),
        migrations.AlterField(
            "job",
            "quick",
            models.BooleanField(default=False, help_text="May run while long jobs fill a worker's pool."),
        ),
    ]
