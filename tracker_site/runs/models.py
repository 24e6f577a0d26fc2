"""Runs, their results, and the detections that runs of one video share."""

import uuid
from datetime import datetime
from typing import Any

from django.conf import settings as django_settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from tracker_site.footage.models import DetectionFile, Video
from tracker_site.jobs.models import ACTIVE, Status
from tracking.core.verdict import Verdict
from tracking.settings import Settings
from tracking.trackers.catalogue import TRACKERS

_DOING = {"survey": "Learning the background", "detect": "Detecting", "track": "Linking tracks"}


class Run(models.Model):
    """One tracking of a video. Once it is done, its result never changes."""

    Status = Status

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    team = models.ForeignKey("teams.Team", models.CASCADE, related_name="runs")
    video = models.ForeignKey(Video, models.CASCADE, related_name="runs")
    name = models.CharField(max_length=255, blank=True)
    tracker = models.CharField(max_length=40, help_text="Its name in the catalogue, or 'imported'.")
    settings = models.JSONField(default=dict, help_text="Those that differ from the defaults.")
    preset = models.CharField(max_length=100, blank=True, help_text="The name of the one it was made with.")
    detections = models.ForeignKey(DetectionFile, models.RESTRICT, null=True, blank=True, related_name="runs")
    model_name = models.CharField(
        max_length=255, blank=True, help_text="Of the neural model at hand, if any."
    )
    model_digest = models.CharField(max_length=64, blank=True)
    model_file = models.FileField(max_length=255, blank=True, help_text="Runs with one model share it.")
    version = models.CharField(max_length=40, blank=True, help_text="Of the Unbraid that made the result.")

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    stage = models.CharField(max_length=100, blank=True)
    progress = models.FloatField(default=0, help_text="Of the whole run, from 0 to 1.")
    error = models.TextField(blank=True)

    warnings = models.JSONField(default=list, blank=True)
    verdict = models.JSONField(
        null=True, blank=True, help_text="Of the tracks as edited. None until audited."
    )
    diagnostics = models.JSONField(default=dict, blank=True)
    seconds = models.JSONField(default=dict, blank=True, help_text="Per stage, summed over the workers.")
    track_count = models.PositiveIntegerField(default=0)
    box_count = models.PositiveBigIntegerField(default=0)

    created_by = models.ForeignKey(
        django_settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    created = models.DateTimeField(auto_now_add=True)
    started = models.DateTimeField(null=True, blank=True)
    finished = models.DateTimeField(null=True, blank=True)
    chosen = models.DateTimeField(null=True, blank=True, help_text="When it was last made its video's run.")

    class Meta:
        ordering = ["-created"]
        indexes = [models.Index(fields=["team", "-created"])]

    def __str__(self) -> str:
        return self.name or (f"{self.preset} · {self.tracker}" if self.preset else self.tracker)

    def get_absolute_url(self) -> str:
        return reverse("dashboards:run", kwargs={"run_id": self.id})

    @property
    def is_active(self) -> bool:
        """Whether it is waiting or running."""
        return self.status in ACTIVE

    @property
    def pictures_deleted(self) -> datetime | None:
        """When its video lost its pictures, if it has."""
        return self.video.pictures_deleted

    @property
    def doing(self) -> str:
        """Its stage, in words."""
        return _DOING.get(self.stage, "")

    @property
    def all_settings(self) -> dict[str, Any]:
        """Its settings with the defaults filled in. An imported run has none to fill in."""
        filled = Settings().model_dump(mode="json") if self.tracker in TRACKERS else {}
        for name, value in self.settings.items():
            filled[name] = filled.get(name, {}) | value if isinstance(value, dict) else value
        return filled

    @property
    def is_done(self) -> bool:
        """Whether it has a result."""
        return self.status == Status.DONE

    @property
    def cautions(self) -> tuple[str, ...]:
        """What must be said beside any of its numbers: its warnings, and its verdict unless that is good."""
        return (*self.warnings, *(Verdict.from_json(self.verdict).cautions if self.verdict else ()))


class Outcome(models.Model):
    """The parts of a result that are read whole, kept apart so that lists of runs stay light."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="+")
    scene = models.BinaryField()
    doubts = models.JSONField(default=list)
    evidence = models.BinaryField(null=True, help_text="What the audit holds the tracks against, packed.")

    def __str__(self) -> str:
        return f"Outcome of {self.pk}"


class TrackBlock(models.Model):
    """A result's boxes in one stretch of frames, packed."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="blocks")
    first_frame = models.PositiveIntegerField()
    last_frame = models.PositiveIntegerField()
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "first_frame"], name="one_block_per_start")]

    def __str__(self) -> str:
        return f"Frames {self.first_frame} to {self.last_frame}"


class Track(models.Model):
    """One identity of a result, before any edit."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="tracks")
    number = models.BigIntegerField(help_text="Its id in the result.")
    first_frame = models.PositiveIntegerField()
    last_frame = models.PositiveIntegerField()
    box_count = models.PositiveIntegerField()
    arena = models.PositiveSmallIntegerField(default=0)
    class_name = models.CharField(max_length=80, blank=True, help_text="As it was detected or imported.")

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["run", "number"], name="one_track_per_number")]

    def __str__(self) -> str:
        return f"Track {self.number}"


class Survey(models.Model):
    """A video's scene under some detection settings. Previews and runs that agree on those share it."""

    video = models.ForeignKey(Video, models.CASCADE, related_name="surveys")
    key = models.CharField(max_length=64)
    file = models.FileField(max_length=255)
    chunk_count = models.PositiveIntegerField()
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["video", "key"], name="one_survey_per_key")]

    def __str__(self) -> str:
        return self.key


class DetectionChunk(models.Model):
    """The detections, masks and descriptors of one stretch of frames."""

    survey = models.ForeignKey(Survey, models.CASCADE, related_name="chunks")
    index = models.PositiveIntegerField()
    descriptors = models.CharField(max_length=255, default="", help_text="Their names, with spaces between.")
    file = models.FileField(max_length=255)

    class Meta:
        ordering = ["index"]
        constraints = [
            models.UniqueConstraint(fields=["survey", "index", "descriptors"], name="one_such_chunk")
        ]

    def __str__(self) -> str:
        return f"Chunk {self.index}"
