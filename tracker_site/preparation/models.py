"""Settings that wait for a run. Only what differs from the defaults is stored."""

from django.db import models

from tracker_site.footage.models import DetectionFile, Video
from tracker_site.teams.models import Record, Team


class Setup(models.Model):
    """How one video is tracked when someone just presses Track."""

    video = models.OneToOneField(Video, models.CASCADE, primary_key=True, related_name="setup")
    settings = models.JSONField(default=dict)
    detections = models.ForeignKey(DetectionFile, models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Set-up of {self.pk}"


class Preset(Record):
    """Named settings for any of a team's videos, with the size of the picture that they were made on."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="presets")
    name = models.CharField(max_length=100)
    settings = models.JSONField(default=dict)
    width = models.PositiveIntegerField(null=True)
    height = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ("name",)
        constraints = (models.UniqueConstraint(fields=("team", "name"), name="one_preset_a_name"),)

    def __str__(self) -> str:
        return self.name
