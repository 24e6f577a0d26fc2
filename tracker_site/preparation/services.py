"""Keeping set-ups and presets, and starting runs from them."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from tracker_site.footage.models import DetectionFile, Video
from tracker_site.preparation.models import Preset, Setup
from tracker_site.runs.models import Run
from tracker_site.runs.services import runs_like, start_run
from tracker_site.teams.models import Team
from tracking.core.errors import InputError
from tracking.core.picture_size import have_one_shape
from tracking.pipeline.setting_values import EXAMPLES, Values, enlarged, in_pixels, values_of
from tracking.settings import Settings, read_settings


@dataclass(frozen=True)
class Plan:
    """All that a run of some video needs."""

    settings: Settings
    detections: DetectionFile | None = None
    preset: str = ""
    """The name of the team's preset that has just these settings, by which the run is known."""


def plan_for(video: Video, preset: Preset | None = None, changes: Mapping[str, Any] | None = None) -> Plan:
    """The video's own set-up, or a preset in place of its settings, with some changes on top."""
    setup = setup_of(video)
    values = setup.settings if preset is None else fitted(preset, video)
    settings = read_settings({**values, **(changes or {})})
    return Plan(settings, setup.detections, preset.name if preset else _preset_like(video, settings))


def _preset_like(video: Video, settings: Settings) -> str:
    """The name of a preset that gives the video these settings, whichever the tracker."""
    own = values_of(settings) | {"tracker": None}
    for preset in Preset.objects.filter(team_id=video.team_id).exclude(settings={}):
        with suppress(InputError):
            if values_of(read_settings(fitted(preset, video))) | {"tracker": None} == own:
                return preset.name
    return ""


def setup_of(video: Video) -> Setup:
    """The video's saved set-up, or else the defaults, with any detections that came in its zip."""
    saved = Setup.objects.select_related("detections").filter(video=video).first()
    return saved or Setup(video=video, detections=video.detection_files.first())


def save_setup(video: Video, plan: Plan) -> Setup:
    """Make this what Track does for the video."""
    check_trim(video, plan.settings)
    chosen = {"settings": values_of(plan.settings), "detections": plan.detections}
    return Setup.objects.update_or_create(video=video, defaults=chosen)[0]


def use_detections(video: Video, detections: DetectionFile | None) -> None:
    """Track these boxes from now on; with None, those of our own detector."""
    Setup.objects.update_or_create(video=video, defaults={"detections": detections})


def preset_on(video: Video, settings: Settings) -> Preset:
    """An unsaved preset of settings that were made for this video."""
    return Preset(team_id=video.team_id, settings=_portable(settings), width=video.width, height=video.height)


def save_preset(team: Team, name: str, settings: Settings, made_on: Video | None = None) -> Preset:
    """Keep settings under a name, in place of any that had it."""
    size = {"width": made_on and made_on.width, "height": made_on and made_on.height}
    chosen = {"settings": _portable(settings), **size}
    return Preset.objects.update_or_create(team=team, name=name, defaults=chosen)[0]


def _portable(settings: Settings) -> Values:
    return {name: value for name, value in values_of(settings).items() if name != EXAMPLES}


def fitted(preset: Preset, video: Video) -> Values:
    """A preset's settings, with all that is in pixels scaled to the video's picture."""
    if not (preset.width and preset.height and in_pixels(preset.settings)):
        return preset.settings
    factor = video.width / preset.width
    if not have_one_shape((preset.width, preset.height), (video.width, video.height)):
        raise InputError(
            f"{video.name} is {video.width} x {video.height} pixels, and these settings were made on a "
            f"picture of another shape, {preset.width} x {preset.height}. Set this video up on its own."
        )
    return preset.settings if factor == 1 else enlarged(preset.settings, factor)


@transaction.atomic
def set_up_all(
    videos: Iterable[Video], preset: Preset | None, changes: Mapping[str, Any] | None = None
) -> None:
    """Make a preset, with some changes on top, the set-up of all these videos, or of none."""
    for video in videos:
        save_setup(video, plan_for(video, preset, changes))


def track(video: Video, plan: Plan, user: User, name: str = "") -> Run:
    """Queue a run."""
    check_trim(video, plan.settings)
    return start_run(video, plan.settings, user, detections=plan.detections, name=name, preset=plan.preset)


@transaction.atomic
def track_once(video: Video, plan: Plan, user: User) -> Run:
    """Queue a run, unless just the same one is under way."""
    twins = runs_like(video, plan.settings, plan.detections)
    return next((run for run in twins if run.is_active), None) or track(video, plan, user)


def check_trim(video: Video, settings: Settings) -> None:
    """Refuse now what would otherwise fail after a wait in the queue."""
    duration_s = video.frame_count / settings.fps if settings.fps else video.duration_s
    if settings.start_s >= duration_s:
        raise InputError(
            f"{video.name} ends at {duration_s:g} s, before the start at {settings.start_s:g} s."
        )
