"""How a video's runs are scored."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from tracker_site.footage.models import Video


class Scoring(models.Model):
    """What counts as a match. It belongs to the video, so that all its runs are scored alike."""

    class Matching(models.TextChoices):
        OVERLAP = "overlap", "Boxes overlap by half (IoU)"
        WITHIN = "within", "Centres are within a distance"
        GROUND = "ground", "Feet are within 1 m on the ground"

    video = models.OneToOneField(Video, models.CASCADE, primary_key=True, related_name="+")
    matching = models.CharField(max_length=10, choices=Matching, default=Matching.OVERLAP)
    within_px = models.FloatField(default=20, validators=[MinValueValidator(0.01), MaxValueValidator(10_000)])
    every = models.PositiveIntegerField(
        null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(1_000_000)]
    )

    def __str__(self) -> str:
        return self.matching
