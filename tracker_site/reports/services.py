"""What people can do about truth, imported results and rival trackers."""

from django.contrib.auth.models import User
from django.core.files import File
from django.db import transaction

from tracker_site.edits.reading import current_tracks
from tracker_site.footage.models import Video
from tracker_site.footage.truth import read_upload, store_truth
from tracker_site.jobs.models import Status
from tracker_site.runs.models import Run
from tracker_site.runs.services import IMPORTED, import_run, retry_run, start_run
from tracking.core.errors import InputError
from tracking.core.result import Result
from tracking.formats.track_file import TrackFile
from tracking.settings import read_settings
from tracking.trackers.catalogue import TRACKERS


def need_result(run: Run) -> None:
    """Refuse a run that has no tracks yet."""
    if not run.is_done:
        raise InputError(f"The run has no result: it is {run.status}.")


def promote(run: Run) -> TrackFile:
    """Make a run's tracks, as they are now, its video's truth. Later edits do not change that."""
    need_result(run)
    labels = TrackFile(f"Run {run} of {run.created:%Y-%m-%d}", "run", current_tracks(run))
    store_truth(run.video, labels)
    return labels


def import_result(video: Video, upload: File, user: User, name: str = "") -> Run:
    """Keep another tool's tracks as a run, at the frame rate that the video was last tracked with."""
    source, latest = read_upload(video, upload), _latest_tracked(video)
    result = Result(source.tracks, warnings=source.warnings)
    return import_run(
        video, result, user, name=name or source.name, fps=latest.settings.get("fps") if latest else None
    )


@transaction.atomic
def run_all_trackers(video: Video, user: User, like: Run | None = None) -> list[Run]:
    """A run of each tracker with the settings of one run, by default the latest, whose detections they share.

    A tracker that already has such a run is not started again; if that run failed, it is retried.
    """
    Video.objects.select_for_update().get(pk=video.pk)
    if like is None or like.tracker == IMPORTED:
        like = _latest_tracked(video)
    values, detections = (like.settings, like.detections) if like else ({}, None)
    existing = video.runs.filter(detections=detections)
    runs = []
    for tracker in TRACKERS:
        settings = read_settings(values | {"tracker": tracker})
        same = [run for run in existing.filter(tracker=tracker) if read_settings(run.settings) == settings]
        sound = [run for run in same if run.is_active or run.is_done]
        if same and not sound:
            retry_run(same[0])
        runs.append((sound or same)[0] if same else start_run(video, settings, user, detections=detections))
    return runs


def _latest_tracked(video: Video) -> Run | None:
    return video.runs.exclude(tracker=IMPORTED).exclude(status__in=(Status.FAILED, Status.CANCELLED)).first()
