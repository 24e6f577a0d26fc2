"""Videos, and what is uploaded with them."""

import uuid
from datetime import datetime, timedelta

from django.conf import settings
from django.db import models

from tracking.core.errors import InputError

_PIXELS_PER_S = 40e6


class Video(models.Model):
    """One recording. Width and height are those of the picture as a player shows it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    team = models.ForeignKey("teams.Team", models.CASCADE, related_name="videos")
    name = models.CharField(max_length=255)
    size_bytes = models.PositiveBigIntegerField()
    width = models.PositiveIntegerField()
    height = models.PositiveIntegerField()
    frame_count = models.PositiveIntegerField()
    fps = models.FloatField()
    has_rate = models.BooleanField(
        db_default=True, default=True, help_text="If not, fps only paces the player."
    )
    metres_per_px = models.FloatField(null=True, blank=True, help_text="If the file states it.")
    duration_s = models.FloatField()
    warnings = models.JSONField(default=list, blank=True)
    thumbnail = models.FileField(max_length=255, blank=True)
    playable = models.FileField(
        max_length=255, blank=True, help_text="The original if browsers play it; else a copy, once made."
    )
    pictures_deleted = models.DateTimeField(
        null=True, blank=True, help_text="When only its results were left."
    )
    is_sample = models.BooleanField(default=False)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created"]
        indexes = [models.Index(fields=["team", "-created"])]

    def __str__(self) -> str:
        return self.name

    @property
    def folder(self) -> str:
        """Where all its files are stored."""
        return f"videos/{self.id}"

    @property
    def pictures_expire(self) -> datetime | None:
        """When its team's limit deletes its pictures, if there is a limit and they are still there."""
        days = self.team.keep_pictures_days
        return None if days is None or self.pictures_deleted else self.created + timedelta(days=days)

    @property
    def is_only_tracks(self) -> bool:
        """Whether it stands for another tool's tracks, and never had pictures."""
        return self.pictures_deleted is not None and not self.parts.exists()

    def require_pictures(self) -> None:
        """Refuse work on a video whose pictures were deleted."""
        if self.is_only_tracks:
            raise InputError(f"{self} holds tracks, and no video.")
        if self.pictures_deleted:
            raise InputError(f"The pictures of {self} were deleted. To work on them, upload it again.")

    def require_rate(self, fps: float | None) -> None:
        """Refuse work whose seconds would be made up."""
        if not (self.has_rate or fps):
            raise InputError(
                f"{self} states no frame rate, and all speeds depend on it. "
                "Give its frames a second in its set-up (the setting fps)."
            )

    @property
    def pass_s(self) -> float:
        """Roughly how long one core takes to work through its pixels. It orders the queue, no more."""
        return self.frame_count * self.width * self.height / _PIXELS_PER_S


class Part(models.Model):
    """One uploaded file of a video. A camera may cut a recording into several."""

    video = models.ForeignKey(Video, models.CASCADE, related_name="parts")
    position = models.PositiveIntegerField()
    name = models.CharField(max_length=255, help_text="As it was uploaded. It is stored under another.")
    file = models.FileField(max_length=255)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["video", "position"], name="one_part_per_position")]

    def __str__(self) -> str:
        return self.name


class FrameTimes(models.Model):
    """Each frame's own time stamp, kept apart so that lists of videos stay light."""

    video = models.OneToOneField(Video, models.CASCADE, primary_key=True, related_name="+")
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"Frame times of {self.pk}"


class Tag(models.Model):
    """A word to find a video by."""

    video = models.ForeignKey(Video, models.CASCADE, related_name="tags")
    name = models.CharField(max_length=100, db_index=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["video", "name"], name="one_tag_per_name")]

    def __str__(self) -> str:
        return self.name


class Truth(models.Model):
    """A video's ground truth."""

    video = models.OneToOneField(Video, models.CASCADE, primary_key=True, related_name="truth")
    name = models.CharField(max_length=255)
    data = models.BinaryField()
    updated = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.name


class DetectionFile(models.Model):
    """Another detector's boxes for a video, which a run can use in place of ours."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    video = models.ForeignKey(Video, models.CASCADE, related_name="detection_files")
    name = models.CharField(max_length=255)
    rows = models.PositiveIntegerField()
    file = models.FileField(max_length=255)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created"]

    def __str__(self) -> str:
        return self.name


class Upload(models.Model):
    """A file on its way in. What has arrived lies in UPLOAD_DIR under the id, and its size is the offset."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    team = models.ForeignKey("teams.Team", models.CASCADE, related_name="uploads")
    name = models.CharField(max_length=255)
    size_bytes = models.PositiveBigIntegerField()
    video = models.ForeignKey(Video, models.CASCADE, null=True, related_name="+", help_text="What it became.")
    touched = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.name
