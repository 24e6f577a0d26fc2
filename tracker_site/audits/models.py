"""Spot checks. A run's verdict is a field of the run."""

from django.db import models

from tracker_site.runs.models import Run


class SpotCheck(models.Model):
    """A random sample of a run's moments, and the answers so far. The latest of a run is the one on show."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="spot_checks")
    basis = models.CharField(max_length=64, help_text="A digest of the tracks and lines that it was drawn from.")
    sample = models.JSONField()
    answers = models.JSONField(default=list, help_text="To the first questions; null for 'cannot tell'.")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Spot check {self.pk}"
