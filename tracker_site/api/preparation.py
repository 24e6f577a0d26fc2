"""Before a run: trackers, settings, a video's set-up, its preview, and presets."""

from dataclasses import replace
from typing import Annotated, Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from tracker_site.api.fields import Request, TeamChoice, download, text
from tracker_site.footage.models import Video
from tracker_site.preparation import preview, services
from tracker_site.preparation.batches import fetch_preset, fetch_videos
from tracker_site.preparation.models import Preset, Setup
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracking.settings import Settings, read_settings
from tracking.trackers.catalogue import DEFAULT_TRACKER, TRACKERS

router = Router(tags=["Set-up"])


class PlanIn(Request):
    """Changes to a video's set-up. What is left out stays as the set-up has it."""

    preset: UUID | None = Field(None, description="Its settings take the place of the set-up's.")
    tracker: str | None = None
    settings: dict[str, Any] | None = Field(None, examples=[{"objects": 8, "fps": 25}])
    detections: UUID | None = Field(None, description="A file of the video's; null is Unbraid's detector.")

    def plan(self, request: HttpRequest, video: Video) -> services.Plan:
        changes = (self.settings or {}) | ({} if self.tracker is None else {"tracker": self.tracker})
        plan = services.plan_for(video, fetch_preset(request, self.preset, [video]), changes)
        if "detections" not in self.model_fields_set:
            return plan
        chosen = get_object_or_404(video.detection_files, pk=self.detections) if self.detections else None
        return replace(plan, detections=chosen)


class SetupOut(Schema):
    settings: dict[str, Any] = Field(description="All that differs from the defaults.")
    detections: UUID | None = Field(alias="detections_id")


class PreviewIn(PlanIn):
    frame: int = 1
    retry: bool = Field(False, description="Survey again after a failure.")


class PresetIn(Request):
    name: Annotated[str, text(100)]
    settings: dict[str, Any]
    video: UUID | None = Field(
        None, description="The video whose pixels they mean, so that they can be scaled."
    )


class PresetOut(Schema):
    id: UUID
    team: UUID = Field(alias="team_id")
    name: str
    settings: dict[str, Any]
    width: int | None
    height: int | None


class BatchIn(Request):
    videos: list[UUID] = Field(max_length=1000)


class TrackerOut(Schema):
    name: str
    summary: str
    is_default: bool


@router.get("/trackers", response=list[TrackerOut])
@paginate
def list_trackers(request: HttpRequest) -> list[dict[str, Any]]:
    """The trackers."""
    return [
        {"name": name, "summary": tracker.summary, "is_default": name == DEFAULT_TRACKER}
        for name, tracker in TRACKERS.items()
    ]


@router.get("/settings", response=dict[str, Any])
def describe_settings(request: HttpRequest) -> dict[str, Any]:
    """Every setting with its meaning, unit, bounds and default, as a JSON Schema."""
    return Settings.model_json_schema()


@router.get("/videos/{uuid:video_id}/setup", response=SetupOut)
def get_setup(request: HttpRequest, video_id: UUID) -> Setup:
    """What a run of this video uses unless it is told otherwise."""
    return services.setup_of(access.fetch(request, Video, video_id, Ability.VIEW))


@router.patch("/videos/{uuid:video_id}/setup", response=SetupOut)
def change_setup(request: HttpRequest, video_id: UUID, body: PlanIn) -> Setup:
    """Change a video's set-up."""
    video = access.fetch(request, Video, video_id, Ability.EDIT)
    return services.save_setup(video, body.plan(request, video))


@router.delete("/videos/{uuid:video_id}/setup", response={204: None})
def reset_setup(request: HttpRequest, video_id: UUID) -> Status:
    """Go back to the defaults."""
    Setup.objects.filter(video=access.fetch(request, Video, video_id, Ability.EDIT)).delete()
    return Status(204, None)


@router.post("/videos/{uuid:video_id}/preview", response=preview.Preview)
def preview_detection(request: HttpRequest, video_id: UUID, body: PreviewIn) -> preview.Preview:
    """The boxes that a run would get in one frame. New settings first take a worker a few seconds."""
    video = access.fetch(request, Video, video_id, Ability.EDIT)
    return preview.preview(video, body.plan(request, video), body.frame, retry=body.retry)


@router.get("/videos/{uuid:video_id}/frames/{int:number}", openapi_extra=download("image/jpeg"))
def get_frame(request: HttpRequest, video_id: UUID, number: int) -> HttpResponse:
    """One frame as a JPEG, at most 1,920 pixels wide and high."""
    video = access.fetch(request, Video, video_id, Ability.PICTURES)
    return HttpResponse(preview.frame_jpeg(video, number), "image/jpeg")


@router.get("/videos/{uuid:video_id}/backgrounds/{uuid:survey_id}", openapi_extra=download("image/jpeg"))
def get_background(request: HttpRequest, video_id: UUID, survey_id: UUID) -> HttpResponse:
    """The empty scene, as found by the `survey` of a preview."""
    video = access.fetch(request, Video, video_id, Ability.PICTURES)
    return HttpResponse(preview.background_jpeg(video, survey_id), "image/jpeg")


@router.get("/presets", response=list[PresetOut])
@paginate
def list_presets(request: HttpRequest) -> QuerySet[Preset]:
    """The presets of all your teams."""
    return access.visible(request, Preset.objects.order_by("name", "pk"))


@router.post("/presets", response={201: PresetOut})
def save_preset(request: HttpRequest, body: PresetIn, team: TeamChoice = None) -> Status:
    """Keep settings under a name, in place of any that had it. With a video, it is that video's team's."""
    video = access.fetch(request, Video, body.video, Ability.EDIT) if body.video else None
    owner = video.team if video else access.current_team(request, Ability.EDIT)
    return Status(201, services.save_preset(owner, body.name, read_settings(body.settings), video))


@router.post("/presets/{uuid:preset_id}/apply", response={204: None})
def apply_preset(request: HttpRequest, preset_id: UUID, body: BatchIn) -> Status:
    """Make a preset the set-up of these videos."""
    videos = fetch_videos(request, body.videos, Ability.EDIT)
    preset = fetch_preset(request, preset_id, videos)
    assert preset is not None
    services.set_up_all(videos, preset)
    return Status(204, None)


@router.delete("/presets/{uuid:preset_id}", response={204: None})
def delete_preset(request: HttpRequest, preset_id: UUID) -> Status:
    """Delete a preset. Set-ups that were made from it stay."""
    access.fetch(request, Preset, preset_id, Ability.EDIT).delete()
    return Status(204, None)
