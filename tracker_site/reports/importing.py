"""Another tool's tracks as a run: of a video that is here, or with no video at all."""

import numpy as np
from django.contrib.auth.models import User
from django.core.files import File
from django.db import transaction
from django.utils import timezone

from tracker_site.edits.services import name_tracks
from tracker_site.footage.allowance import require_allowance
from tracker_site.footage.models import FrameTimes, Video
from tracker_site.footage.services import plain_name
from tracker_site.footage.truth import read_upload
from tracker_site.measures.layouts import layout_of, set_layout
from tracker_site.preparation.services import plan_for
from tracker_site.reports.services import plan_like
from tracker_site.runs.models import Run
from tracker_site.runs.services import import_run
from tracker_site.teams.models import Team
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.core.packing import pack
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.formats.hints import Ambiguous, Hints
from tracking.formats.reading import Hinted, read_tracks
from tracking.formats.track_file import TrackFile
from tracking.trackers.foreign_doubts import foreign_doubts

_MARGIN_PX = 16


def import_result(video: Video, upload: File, user: User, name: str = "", hints: Hints | None = None) -> Run:
    """Keep the tracks at the frame rate of the video's set-up, or else of its latest run."""
    source = read_upload(video, upload, hints)
    fps = plan_for(video).settings.fps or plan_like(video).settings.fps
    return _keep(video, source, user, name, fps)


def open_tracks(team: Team, upload: File, user: User, hints: Hints) -> Run:
    """Keep the tracks under a video without pictures, as large and long as the file states or needs."""
    name = plain_name(upload.name)
    require_allowance(team, name, upload.size)
    source = read_tracks(Hinted(upload, hints), name)
    if not len(source.tracks) and source.format == "deeplabcut" and hints.likelihood is None:
        raise Ambiguous(" ".join(source.warnings), "likelihood", "0.3")
    if not len(source.tracks):
        raise InputError(" ".join(source.warnings))
    if (timeline := source.timeline) is None:
        raise Ambiguous(f"{name} states no frame rate, and all speeds depend on it.", "fps", "25")
    reach = (source.tracks.box[:, :2] + source.tracks.box[:, 2:]).max(axis=0).clip(1) + _MARGIN_PX
    width, height = source.size or hints.size or np.ceil(reach).astype(int).tolist()
    limits().check("picture_pixels", width * height, f"{name}, pixels in a picture")
    with transaction.atomic():
        video = Video.objects.create(
            team=team,
            name=name,
            created_by=user,
            size_bytes=0,
            width=width,
            height=height,
            frame_count=len(timeline),
            fps=timeline.fps,
            duration_s=timeline.duration_s,
            metres_per_px=source.metres_per_px,
            pictures_deleted=timezone.now(),
        )
        FrameTimes.objects.create(video=video, data=pack({"times_s": timeline.times_s}))
        return _keep(video, source, user, "", None)


def _keep(video: Video, source: TrackFile, user: User, name: str, fps: float | None) -> Run:
    """With the file's names and classes, and its scale unless the video has one."""
    warnings = source.warnings
    if plan := source.plan:
        warnings += (
            f"{source.name} is in {plan.unit}, and is drawn on a plan at {plan.px_per_unit:.4g} pixels to "
            f"1 {plan.unit}. Measures in metres are the file's own. Pixels, in exports too, are the plan's.",
        )
    scene = Scene.blank(video.width, video.height, video.frame_count, fps or video.fps)
    result = Result(
        source.tracks, foreign_doubts(source.tracks, scene), warnings=warnings, classes=source.classes
    )
    run = import_run(video, result, user, name=name or source.name, fps=fps)
    name_tracks(run, user, source.names)
    if source.scale and (layout := layout_of(video)).calibration is None:
        set_layout(video, layout.model_copy(update={"calibration": source.scale.calibration()}))
    return run
