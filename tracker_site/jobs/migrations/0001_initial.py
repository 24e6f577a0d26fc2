import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("teams", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Worker",
            fields=[
                ("name", models.CharField(max_length=100, primary_key=True, serialize=False)),
                ("lanes", models.PositiveSmallIntegerField()),
                ("started", models.DateTimeField(auto_now_add=True)),
                ("heartbeat", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                ("kind", models.CharField(max_length=40)),
                (
                    "subject",
                    models.UUIDField(db_index=True, help_text="The id of the video or run that it is about."),
                ),
                ("arguments", models.JSONField(default=dict)),
                (
                    "digest",
                    models.CharField(
                        help_text="Of the arguments: the same work is queued once.", max_length=64
                    ),
                ),
                (
                    "due",
                    models.DateTimeField(
                        help_text="When it would end if it began at once. The earliest goes first."
                    ),
                ),
                (
                    "quick",
                    models.BooleanField(
                        default=False, help_text="May use the lane that long jobs leave free."
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("stage", models.CharField(blank=True, max_length=100)),
                ("progress", models.FloatField(default=0)),
                ("error", models.TextField(blank=True)),
                ("result", models.JSONField(blank=True, null=True)),
                ("file", models.FileField(blank=True, max_length=255, upload_to="")),
                (
                    "claim",
                    models.UUIDField(
                        blank=True, help_text="New for each try: only its holder may write.", null=True
                    ),
                ),
                ("tries", models.PositiveSmallIntegerField(default=0)),
                ("worker", models.CharField(blank=True, max_length=100)),
                ("heartbeat", models.DateTimeField(blank=True, null=True)),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("started", models.DateTimeField(blank=True, null=True)),
                ("finished", models.DateTimeField(blank=True, null=True)),
                (
                    "team",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="jobs", to="teams.team"
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["status", "due"], name="jobs_job_status_345830_idx")],
                "constraints": [
                    models.UniqueConstraint(fields=("subject", "kind", "digest"), name="one_job_per_work")
                ],
            },
        ),
    ]
