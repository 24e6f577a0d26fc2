"""Jobs, and the workers that take them."""

import socket
import uuid
from datetime import timedelta

from django.conf import settings
from django.db import models
from django.db.models.functions import Now


class Status(models.TextChoices):
    """How far a job or a run has come."""

    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


ACTIVE = (Status.QUEUED, Status.RUNNING)


def lease() -> timedelta:
    """How long a silent worker is still believed to be alive."""
    return timedelta(seconds=settings.JOB_LEASE_S)


class Job(models.Model):
    """One call of a registered function. Leases are judged by the database's clock, which all share."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    team = models.ForeignKey("teams.Team", models.CASCADE, related_name="jobs")
    kind = models.CharField(max_length=40)
    subject = models.UUIDField(db_index=True, help_text="The id of the video or run that it is about.")
    arguments = models.JSONField(default=dict)
    digest = models.CharField(max_length=64, help_text="Of the arguments: the same work is queued once.")
    due = models.DateTimeField(help_text="When it would end if it began at once. The earliest goes first.")
    expected_s = models.FloatField(default=0, help_text="For the whole work that it is a part of.")
    quick = models.BooleanField(default=False, help_text="May run while long jobs fill a worker's pool.")

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    stage = models.CharField(max_length=100, blank=True)
    progress = models.FloatField(default=0)
    error = models.TextField(blank=True)
    result = models.JSONField(null=True, blank=True)
    file = models.FileField(max_length=255, blank=True)

    claim = models.UUIDField(null=True, blank=True, help_text="New for each try: only its holder may write.")
    tries = models.PositiveSmallIntegerField(default=0)
    worker = models.CharField(max_length=100, blank=True)
    heartbeat = models.DateTimeField(null=True, blank=True)
    created = models.DateTimeField(auto_now_add=True)
    started = models.DateTimeField(null=True, blank=True)
    finished = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [models.Index(fields=["status", "due"])]
        constraints = [models.UniqueConstraint(fields=["subject", "kind", "digest"], name="one_job_per_work")]

    def __str__(self) -> str:
        return f"{self.kind} {self.id}"

    @property
    def is_active(self) -> bool:
        """Whether it is waiting or running."""
        return self.status in ACTIVE

    @property
    def folder(self) -> str:
        """Where its file is stored."""
        return f"jobs/{self.subject}/{self.id}"


class WorkerQuerySet(models.QuerySet["Worker"]):
    """Workers, by their state."""

    def alive(self) -> "WorkerQuerySet":
        """Those that were heard from within one lease."""
        return self.filter(heartbeat__gte=Now() - lease())


class Worker(models.Model):
    """A running `unbraid worker`. Its name is also that of the broker's queue that wakes it."""

    name = models.CharField(max_length=100, primary_key=True)
    processes = models.PositiveSmallIntegerField(help_text="The size of its pool.")
    started = models.DateTimeField(auto_now_add=True)
    heartbeat = models.DateTimeField()

    objects = WorkerQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def prefix_here() -> str:
        """How the names of this host's workers begin."""
        return f"{socket.gethostname()[:80]}/"
