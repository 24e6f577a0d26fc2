"""Studies, their sheets, their links, and the measures that are kept for them."""

from django.db import models
from django.urls import reverse

from tracker_site.footage.models import Video
from tracker_site.runs.models import Run
from tracker_site.teams.models import Grant, Links, Record, Team
from tracker_site.teams.secrets import new_secret


class Study(Record):
    """A sheet, and the question that is asked of it. An empty choice means the usual one."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="studies")
    name = models.CharField(max_length=200)
    columns = models.JSONField(default=list, help_text="The sheet's titles, in order.")
    layout_video = models.ForeignKey(
        Video,
        models.SET_NULL,
        null=True,
        related_name="+",
        help_text="Its layout serves all. Null: each its own.",
    )
    by = models.CharField(max_length=500, blank=True)
    measure = models.CharField(max_length=500, blank=True)
    bin_s = models.FloatField(null=True)
    is_blind = models.BooleanField(default=False)

    class Meta:
        ordering = ("-created",)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("studies:study", args=[self.pk])


class SheetRow(models.Model):
    """One video, or one of its arenas."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="rows")
    cells = models.JSONField(default=dict, help_text="By title.")
    video = models.ForeignKey(Video, models.SET_NULL, null=True, related_name="+")
    run = models.ForeignKey(
        Run, models.SET_NULL, null=True, related_name="+", help_text="Null: the chosen one."
    )

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.cells["file"]


class KeptMeasures(models.Model):
    """A run's `RunMeasures` as they were last worked out for a study."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="kept")
    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    key = models.CharField(max_length=64)
    data = models.BinaryField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("study", "run"), name="one_kept_a_run"),)

    def __str__(self) -> str:
        return self.key


class StudyLink(Grant):
    """Lets whoever has its address read a study's result. It opens no run, and shows no picture."""

    run_id = pictures = blurred = None  # type: ignore[assignment]
    study = models.ForeignKey(Study, models.CASCADE, related_name="links")
    key = models.CharField(max_length=64, unique=True, default=new_secret)
    expires = models.DateTimeField()

    objects = Links.as_manager()

    def __str__(self) -> str:
        return f"Link to {self.study}"

    def get_absolute_url(self) -> str:
        return reverse("studies:shared", args=[self.key])
