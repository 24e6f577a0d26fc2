"""What users add to a video and a run in order to measure them."""

from django.db import models


class VideoSetup(models.Model):
    """A video's layout, start time and labels. They serve all its runs."""

    video = models.OneToOneField("footage.Video", models.CASCADE, primary_key=True, related_name="+")
    layout = models.JSONField(default=dict, blank=True)
    start = models.CharField(
        max_length=32, blank=True, help_text="The first frame's time on the spot, in ISO 8601 with no zone."
    )
    gaps_s = models.JSONField(
        default=list,
        blank=True,
        help_text="Seconds missing before each later file, if a user corrected them.",
    )
    labels = models.JSONField(default=list, blank=True, help_text="Pairs of name and value, in order.")
    revision = models.PositiveIntegerField(default=0, help_text="Rises whenever the layout is replaced.")

    def __str__(self) -> str:
        return f"Set-up of {self.pk}"


class CountAmendments(models.Model):
    """The crossings that users removed from a run's count, and added to it."""

    run = models.OneToOneField("runs.Run", models.CASCADE, primary_key=True, related_name="+")
    values = models.JSONField(default=dict, blank=True)

    def __str__(self) -> str:
        return f"Amendments to {self.pk}"


class KeptStudy(models.Model):
    """One table of a run's latest studies. It can always be worked out again."""

    run = models.ForeignKey("runs.Run", models.CASCADE, related_name="+")
    key = models.CharField(max_length=64)
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "key"], name="one_study_per_key")]

    def __str__(self) -> str:
        return self.key


class SpotCheck(models.Model):
    """A random sample of a run's moments, and the answers so far. The latest of a run is the one on show."""

    run = models.ForeignKey("runs.Run", models.CASCADE, related_name="spot_checks")
    basis = models.CharField(
        max_length=64, help_text="A digest of the tracks and lines that it was drawn from."
    )
    sample = models.JSONField()
    answers = models.JSONField(default=list, help_text="To the first questions; null for 'cannot tell'.")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Spot check {self.pk}"
