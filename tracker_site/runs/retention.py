"""Deleting a video's pictures and keeping its results: by hand, or some days after its upload."""

from dataclasses import replace
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from tracker_site.footage.models import Video
from tracker_site.jobs import queue
from tracker_site.jobs.models import ACTIVE, Job, Status
from tracker_site.runs.models import Outcome
from tracker_site.runs.services import cancel_run
from tracker_site.storage import files
from tracker_site.teams.models import Team
from tracking.core.scene import Scene

EXPIRE = "team.expire-pictures"
LONGEST_DAYS = 36_500
_HALF_DELETED = Q(pictures_deleted__isnull=False, size_bytes__gt=0)


def delete_pictures(video: Video) -> None:
    """Remove all that holds the video's pixels: its files, copies, backgrounds, masks and rendered videos.

    Runs that are under way are cancelled. The size falls to 0 last, so `expired` finds a try that broke off.
    """
    row = Video.objects.filter(pk=video.pk)
    with transaction.atomic():
        row.filter(pictures_deleted=None).update(pictures_deleted=timezone.now())
        row.update(thumbnail="", playable="", is_sample=False)
        for run in video.runs.filter(status__in=ACTIVE):
            cancel_run(run)
        subjects = [video.pk, *video.runs.values_list("pk", flat=True)]
        for subject in subjects:
            queue.forget_subject(subject)
        video.parts.update(file="")
        video.surveys.all().delete()
        for outcome in Outcome.objects.filter(run__video=video).only("scene").iterator(1):
            outcome.scene = replace(Scene.from_bytes(bytes(outcome.scene)), picture=None).to_bytes()
            outcome.save(update_fields=["scene"])
        transaction.on_commit(lambda: _delete_files(video))


def _delete_files(video: Video) -> None:
    boxes = set(video.detection_files.values_list("file", flat=True))
    for name in set(files().names_under(video.folder)) - boxes:
        files().delete(name)
    Video.objects.filter(pk=video.pk).update(size_bytes=0)


def older_than(team: Team, days: int | None) -> QuerySet[Video]:
    """The team's videos that still have their pictures, and would lose them now under this limit."""
    kept = team.videos.filter(pictures_deleted=None)
    return kept.none() if days is None else kept.filter(created__lt=timezone.now() - timedelta(days=days))


def expired(team: Team) -> QuerySet[Video]:
    """The videos whose pictures should be gone, and are not."""
    return older_than(team, team.keep_pictures_days) | team.videos.filter(_HALF_DELETED)


def keep_pictures_for(team: Team, days: int | None) -> None:
    """Set the team's limit; None is for ever. It also holds for the videos that are there."""
    team.keep_pictures_days = days
    team.save(update_fields=["keep_pictures_days"])
    _queue_if_due(team)


def queue_expiries() -> None:
    """Have a worker delete what has expired, in every team."""
    half_done = Video.objects.filter(_HALF_DELETED).values("team")
    for team in Team.objects.filter(Q(keep_pictures_days__isnull=False) | Q(pk__in=half_done)):
        _queue_if_due(team)


def _queue_if_due(team: Team) -> None:
    if expired(team).exists():
        Job.objects.filter(kind=EXPIRE, subject=team.pk, status=Status.DONE).delete()
        queue.enqueue(EXPIRE, team)
