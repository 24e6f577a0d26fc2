"""Runs: starting them, following them, and taking their tracks away."""

from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from tracker_site.api.fields import Request, TeamChoice, download, text
from tracker_site.api.preparation import PlanIn
from tracker_site.footage.models import Video
from tracker_site.jobs.models import Status as RunStatus
from tracker_site.jobs.queue_status import QueueStatus
from tracker_site.library.services import rename
from tracker_site.preparation.services import track
from tracker_site.reports.exports import export_response
from tracker_site.runs import services, stages
from tracker_site.runs.models import Run
from tracker_site.runs.sample import start_sample
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracking.core.verdict import Verdict
from tracking.formats.writing import FORMATS

router = Router(tags=["Runs"])

RunName = Annotated[str, text(255, 0)]


class RunIn(PlanIn):
    video: str = Field(json_schema_extra={"format": "uuid"})
    name: RunName = ""


class RunChanges(Request):
    name: RunName


class RunOut(Schema):
    id: UUID
    video: UUID = Field(alias="video_id")
    name: str
    tracker: str
    status: RunStatus
    progress: float = Field(description="From 0 to 1.")
    stage: str
    error: str = Field(description="Why it failed; otherwise empty.")
    warnings: list[str]
    verdict: Verdict | None = Field(description="Whether its tracks, as edited, can be trusted.")
    settings: dict[str, Any] = Field(alias="all_settings")
    detections: UUID | None = Field(alias="detections_id")
    track_count: int = Field(description="Before any edit.")
    seconds: dict[str, float]
    created: datetime
    finished: datetime | None
    url: str = Field(description="Its page.")

    @staticmethod
    def resolve_url(run: Run, context: dict[str, Any]) -> str:
        return context["request"].build_absolute_uri(run.get_absolute_url())


class QueueStatusOut(Schema):
    has_worker: bool
    ahead: int | None = Field(description="How many others will be served first, while it waits.")
    seconds_left: float | None = Field(description="A guess, while it is being worked on.")


@router.post("/runs", response={201: RunOut})
def start_run(request: HttpRequest, body: RunIn) -> Status:
    """Queue the tracking of a video."""
    video = access.fetch(request, Video, body.video, Ability.EDIT)
    return Status(201, track(video, body.plan(request, video), access.signed_in(request), body.name))


@router.post("/sample", response={201: RunOut})
def try_sample(request: HttpRequest, team: TeamChoice = None) -> Status:
    """Track the simulated sample video, which comes with its truth."""
    return Status(201, start_sample(access.current_team(request, Ability.EDIT), access.signed_in(request)))


@router.get("/runs", response=list[RunOut])
@paginate
def list_runs(
    request: HttpRequest, video: UUID | None = None, status: RunStatus | None = None
) -> QuerySet[Run]:
    """The runs of your teams and those shared with you, newest first."""
    wanted = {name: value for name, value in {"video": video, "status": status}.items() if value}
    return access.visible(
        request, Run.objects.filter(**wanted).defer("diagnostics").order_by("-created", "pk")
    )


@router.get("/runs/{uuid:run_id}", response=RunOut)
def get_run(request: HttpRequest, run_id: UUID) -> Run:
    """How far a run is. Ask again until `status` is `done`, `failed` or `cancelled`."""
    return access.fetch(request, Run.objects.defer("diagnostics"), run_id, Ability.VIEW)


@router.get("/runs/{uuid:run_id}/outlook", response=QueueStatusOut)
def get_outlook(request: HttpRequest, run_id: UUID) -> QueueStatus:
    """Why a run waits, and how long is left."""
    return stages.queue_status(access.fetch(request, Run.objects.defer("diagnostics"), run_id, Ability.VIEW))


@router.get("/runs/{uuid:run_id}/diagnostics", response=dict[str, Any])
def get_diagnostics(request: HttpRequest, run_id: UUID) -> dict[str, Any]:
    """What the tracker says of its own work. The keys depend on the tracker."""
    return access.fetch(request, Run, run_id, Ability.VIEW).diagnostics


@router.get("/runs/{uuid:run_id}/export", openapi_extra=download("*/*"))
def export_run(
    request: HttpRequest, run_id: UUID, format: Annotated[str, Field(description=", ".join(FORMATS))] = "mot"
) -> HttpResponseBase:
    """A finished run's tracks, with its edits applied."""
    return export_response(access.fetch(request, Run, run_id, Ability.VIEW), format)


@router.patch("/runs/{uuid:run_id}", response=RunOut)
def rename_run(request: HttpRequest, run_id: UUID, body: RunChanges) -> Run:
    """Name a run."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    rename(run, body.name)
    return run


@router.post("/runs/{uuid:run_id}/cancel", response=RunOut)
def cancel_run(request: HttpRequest, run_id: UUID) -> Run:
    """Stop a run that is queued or running."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    services.cancel_run(run)
    return run


@router.post("/runs/{uuid:run_id}/retry", response=RunOut)
def retry_run(request: HttpRequest, run_id: UUID) -> Run:
    """Queue a failed or cancelled run again."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    services.retry_run(run)
    return run


@router.delete("/runs/{uuid:run_id}", response={204: None})
def delete_run(request: HttpRequest, run_id: UUID) -> Status:
    """Delete a run with its edits, comments and links."""
    services.delete_run(access.fetch(request, Run, run_id, Ability.EDIT))
    return Status(204, None)
