"""What people can do about truth, imported results and rival trackers."""

from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction

from tracker_site.edits.reading import current_tracks
from tracker_site.footage.models import Video
from tracker_site.footage.truth import store_truth
from tracker_site.jobs.models import Status
from tracker_site.preparation.services import Plan, plan_for, track
from tracker_site.runs.choice import choose, chosen_run
from tracker_site.runs.models import Run
from tracker_site.runs.services import IMPORTED, retry_run, runs_like
from tracking.core.errors import InputError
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


@transaction.atomic
def run_all_trackers(video: Video, user: User, like: Run | None = None) -> list[Run]:
    """A run of each tracker with the settings of one run, by default the latest, whose detections they share.

    A tracker that already has such a run is not started again; if that run failed, it is retried.
    """
    plan, runs = plan_like(video, like), {}
    for tracker in TRACKERS:
        settings = plan.settings.model_copy(update={"tracker": tracker})
        same = runs_like(video, settings, plan.detections)
        sound = [run for run in same if run.is_active or run.is_done]
        if same and not sound:
            retry_run(same[0])
        runs[tracker] = (sound or same)[0] if same else track(video, replace(plan, settings=settings), user)
    if chosen_run(video.pk) is None:
        choose(runs[plan.settings.tracker])  # and not whichever is quickest
    return list(runs.values())


def plan_like(video: Video, run: Run | None = None) -> Plan:
    """How a run was tracked, by default the latest; for a video that never was, its set-up."""
    if run is None or run.tracker == IMPORTED:
        run = (
            video.runs.exclude(tracker=IMPORTED).exclude(status__in=(Status.FAILED, Status.CANCELLED)).first()
        )
    return Plan(read_settings(run.settings), run.detections, run.preset) if run else plan_for(video)
