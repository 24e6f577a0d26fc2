"""Starting, stopping, importing and deleting runs."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from tracker_site.footage.models import DetectionFile, Video
from tracker_site.footage.playback import file_times_s
from tracker_site.footage.services import open_video
from tracker_site.jobs import queue
from tracker_site.jobs.models import ACTIVE, Status
from tracker_site.runs import stages, unused
from tracker_site.runs.models import Run
from tracker_site.runs.neural_models import fields_for_run, model_at_hand
from tracker_site.runs.results import PackedResult
from tracker_site.runs.verdicts import advised_settings, ask_for_audit
from tracking.core.errors import InputError
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks
from tracking.settings import Settings, read_settings
from tracking.video.colour import to_rgb

IMPORTED = "imported"


@transaction.atomic
def start_run(
    video: Video,
    settings: Settings | Mapping[str, Any] | None = None,
    user: User | None = None,
    *,
    detections: DetectionFile | None = None,
    name: str = "",
    preset: str = "",
) -> Run:
    """Queue the tracking of a video. With `detections`, those boxes take the detector's place."""
    if not isinstance(settings, Settings):
        settings = read_settings(settings or {})
    if detections is not None and detections.video_id != video.id:
        raise InputError(f"{detections.name} belongs to another video.")
    video.require_rate(settings.fps)
    Video.objects.select_for_update(no_key=True).get(pk=video.pk).require_pictures()
    run = Run.objects.create(
        team_id=video.team_id,
        video=video,
        name=name,
        preset=preset,
        tracker=settings.tracker,
        settings=settings.model_dump(mode="json", exclude_defaults=True),
        detections=detections,
        created_by=user,
        **fields_for_run(model_at_hand(settings, detections)),
    )
    stages.enqueue(run, stages.SURVEY)
    return run


def runs_like(video: Video, settings: Settings, detections: DetectionFile | None = None) -> list[Run]:
    """The video's runs with just these settings and the same model, latest first.

    It locks the video until the transaction ends: of two who ask, the second sees the first one's run.
    """
    Video.objects.select_for_update().get(pk=video.pk)
    digest = model.digest if (model := model_at_hand(settings, detections)) else ""
    runs = video.runs.filter(tracker=settings.tracker, detections=detections, model_digest=digest).defer(
        "diagnostics"
    )
    return [run for run in runs if read_settings(run.settings) == settings]


@transaction.atomic
def follow_advice(run: Run, number: int, user: User) -> Run:
    """The run with the settings that a reason of this one's verdict advises: an earlier one, or a new."""
    settings = advised_settings(run, number)
    twins = (
        each for each in runs_like(run.video, settings, run.detections) if each.is_active or each.is_done
    )
    return next(twins, None) or start_run(run.video, settings, user, detections=run.detections)


def retry_run(run: Run) -> None:
    """Queue a failed or cancelled run again. What was already detected is not detected twice."""
    run.video.require_pictures()
    ended = Run.objects.filter(id=run.id, status__in=(Status.FAILED, Status.CANCELLED))
    with transaction.atomic():
        if not ended.update(
            status=Status.QUEUED, error="", stage="", progress=0, started=None, finished=None
        ):
            raise InputError("Only a run that failed or was cancelled can be tried again.")
        stages.jobs_of(run).delete()
        stages.enqueue(run, stages.SURVEY)
    run.refresh_from_db()


def cancel_run(run: Run) -> None:
    """Stop a run that is waiting or running. One that has ended stays as it is."""
    with transaction.atomic():
        queue.cancel(stages.jobs_of(run))
        active = Run.objects.filter(id=run.id, status__in=ACTIVE)
        active.update(status=Status.CANCELLED, stage="", finished=timezone.now())
    run.refresh_from_db()


def delete_run(run: Run) -> None:
    """Remove a run with its result, its edits and what only it used, and stop its jobs."""
    run.delete()
    unused.clear(run.video_id)


def import_run(
    video: Video,
    tracks: Tracks | Result,
    user: User | None = None,
    *,
    name: str = "",
    scene: Scene | None = None,
    fps: float | None = None,
) -> Run:
    """Keep tracks that were made elsewhere as a finished run of the video."""
    result = tracks if isinstance(tracks, Result) else Result(tracks)
    scene = scene or _plain_scene(video, fps)
    frames = result.tracks.frame
    if len(frames) and frames[-1] > video.frame_count:
        raise InputError(
            f"The tracks reach frame {frames[-1]:,}, but {video.name} has {video.frame_count:,} frames."
        )
    run = Run(team_id=video.team_id, video=video, name=name, tracker=IMPORTED, created_by=user)
    run.settings = {"fps": fps} if fps else {}
    packed = PackedResult.of(run, result, scene)
    with transaction.atomic():
        packed.save()
        ask_for_audit(run)
    return run


def _plain_scene(video: Video, fps: float | None) -> Scene:
    video.require_rate(fps)
    if video.pictures_deleted:
        times_s = file_times_s(video)
        timeline = Timeline.steady(len(times_s), fps) if fps else Timeline(times_s - times_s[0], video.fps)
        return Scene(video.width, video.height, timeline, 1, len(timeline))
    footage = open_video(video, fps)
    picture = next(map(to_rgb, footage.sample(footage.key_frames[:1])), None)
    return Scene(footage.width, footage.height, footage.timeline, 1, len(footage.timeline), picture=picture)
