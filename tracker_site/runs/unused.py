"""Removing the surveys and detections that no run can use: their runs are gone, or the code has changed."""

from contextlib import suppress
from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from tracker_site.footage.models import Video
from tracker_site.jobs import queue
from tracker_site.jobs.models import Job, Status
from tracker_site.runs.models import DetectionChunk, Survey
from tracker_site.runs.stages import PREVIEW
from tracker_site.runs.stored_detection import StoredDetection
from tracker_site.storage import delete_on_commit
from tracker_site.teams.models import Team
from tracking.core.errors import InputError
from tracking.trackers.catalogue import TRACKERS

CLEAR = "team.clear-unused"
PREVIEWS_KEPT = 6
"""So many of a video's surveys stay though no run has their settings, since one may yet be started."""
_PREVIEW_LIFE = timedelta(days=2)


def queue_clearing() -> None:
    """Have a worker clear each team that has old surveys, once a day."""
    old = Survey.objects.filter(created__lt=timezone.now() - _PREVIEW_LIFE)
    for team in Team.objects.filter(pk__in=old.values("video__team")):
        queue.enqueue(CLEAR, team, {"day": timezone.localdate().isoformat()})


def clear_team(team_id: UUID) -> None:
    """Clear each of a team's videos, and forget its old previews and clearings."""
    old = Job.objects.filter(team_id=team_id, created__lt=timezone.now() - _PREVIEW_LIFE)
    queue.forget(old.filter(kind__in=(PREVIEW, CLEAR), status=Status.DONE))
    for video_id in set(Survey.objects.filter(video__team=team_id).values_list("video", flat=True)):
        clear(video_id)


@transaction.atomic
def clear(video_id: UUID) -> None:
    """Clear one video. It is locked meanwhile, so no run begins on a survey that is about to go."""
    video = Video.objects.select_for_update().filter(pk=video_id).first()
    if video is None:
        return
    keys = set()
    for run in video.runs.filter(tracker__in=TRACKERS).defer("diagnostics"):
        with suppress(InputError):
            keys |= {each.key for each in StoredDetection.all_of(run)}
    unused = video.surveys.exclude(key__in=keys)
    recent = unused.filter(created__gt=timezone.now() - _PREVIEW_LIFE).order_by("-created")[:PREVIEWS_KEPT]
    for rows in (DetectionChunk.objects.filter(survey__in=unused), unused.exclude(pk__in=recent)):
        for name in rows.values_list("file", flat=True):
            delete_on_commit(name)
        rows.delete()
