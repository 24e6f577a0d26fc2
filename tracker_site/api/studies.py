"""Studies: their sheets, reports, files and links."""

from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest
from ninja import Field, File, Query, Router, Schema, Status, UploadedFile
from ninja.pagination import paginate

from tracker_site.api.fields import Name, Pending, Request, TeamChoice, download, text
from tracker_site.api.paging import Paging
from tracker_site.footage.models import Video
from tracker_site.studies import services
from tracker_site.studies.downloads import current_report, file_of
from tracker_site.studies.models import Study, StudyLink
from tracker_site.studies.standing import Standing, require_sight
from tracker_site.teams.access import Ability, current_team, fetch, signed_in, visible
from tracking.studies.sheet import LONGEST_CELL, MOST_ROWS, checked

router = Router(tags=["Studies"])
Cell = Annotated[str, text(LONGEST_CELL, 0)]
Rows = Annotated[
    list[dict[Cell, Cell]], Field(max_length=MOST_ROWS, description="Cells by title; `file` is needed.")
]


class StudyIn(Request):
    name: Name
    videos: list[UUID] = Field(
        [], max_length=MOST_ROWS, description="Without `rows`, their labels make the sheet."
    )
    rows: Rows = []


class StudyChanges(Request):
    name: Name = ""
    by: Cell = ""
    measure: Cell = ""
    bin_s: float | None = Field(None, ge=0.01, le=1e8)
    layout_video: UUID | None = Field(None, description="Its layout serves all. Null: each video's own.")
    is_blind: bool = False


class StudyOut(Schema):
    id: UUID
    name: str
    by: str
    measure: str
    bin_s: float | None
    layout_video: UUID | None = Field(alias="layout_video_id")
    is_blind: bool
    created: datetime
    url: str

    @staticmethod
    def resolve_url(study: Study, context: dict[str, Any]) -> str:
        return context["request"].build_absolute_uri(study.get_absolute_url())


class SheetIn(Request):
    rows: Rows


class SheetOut(Schema):
    rows: list[dict[str, str]]
    runs: list[UUID | None] = Field(description="For each row, the run that counts.")
    remarks: list[str] = Field(description="Which rows match nothing.")


class Asked(Schema):
    by: Cell = Field("", description="A label of the sheet. By default, the study's own.")
    measure: Cell = Field("", description="A column of the table `tracks`. By default, the study's own.")


class StudyLinkIn(Request):
    days: int = Field(30, ge=1, le=3650)


class StudyLinkOut(Schema):
    id: UUID
    expires: datetime
    url: str

    @staticmethod
    def resolve_url(link: StudyLink, context: dict[str, Any]) -> str:
        return context["request"].build_absolute_uri(link.get_absolute_url())


@router.post("/studies", response={201: StudyOut})
def create_study(request: HttpRequest, body: StudyIn, team: TeamChoice = None) -> Status:
    """Make a study. Its rows are matched to the team's videos by file name."""
    owner = current_team(request, Ability.EDIT)
    videos = [fetch(request, Video, video_id, Ability.EDIT) for video_id in dict.fromkeys(body.videos)]
    return Status(
        201, services.create_study(owner, body.name, videos, checked(body.rows) if body.rows else [])
    )


@router.get("/studies", response=list[StudyOut])
@paginate(Paging)
def list_studies(request: HttpRequest) -> QuerySet[Study]:
    """Those of all your teams, newest first."""
    return visible(request, Study.objects.all())


@router.get("/studies/{uuid:study_id}", response=StudyOut)
def get_study(request: HttpRequest, study_id: UUID) -> Study:
    """One study."""
    return fetch(request, Study, study_id, Ability.VIEW)


@router.patch("/studies/{uuid:study_id}", response=StudyOut)
def change_study(request: HttpRequest, study_id: UUID, body: StudyChanges) -> Study:
    """Change the fields that are given."""
    study, changes = fetch(request, Study, study_id, Ability.EDIT), body.model_dump(exclude_unset=True)
    if body.layout_video:
        changes["layout_video"] = fetch(request, Video, body.layout_video, Ability.VIEW)
    services.change(study, **changes)
    return study


@router.delete("/studies/{uuid:study_id}", response={204: None})
def delete_study(request: HttpRequest, study_id: UUID) -> Status:
    """Delete it. Its videos and runs stay."""
    services.delete_study(fetch(request, Study, study_id, Ability.EDIT))
    return Status(204, None)


@router.get("/studies/{uuid:study_id}/sheet", response=SheetOut)
def get_sheet(request: HttpRequest, study_id: UUID) -> SheetOut:
    """The rows, and what they match."""
    standing = Standing(fetch(request, Study, study_id, Ability.VIEW))
    require_sight(standing.study)
    return SheetOut(
        rows=standing.rows,
        runs=[run.pk if run else None for run in standing.runs],
        remarks=list(standing.remarks()),
    )


@router.put("/studies/{uuid:study_id}/sheet", response=SheetOut)
@transaction.atomic
def set_sheet(request: HttpRequest, study_id: UUID, body: SheetIn) -> SheetOut:
    """Replace the rows."""
    services.set_sheet(fetch(request, Study, study_id, Ability.EDIT), body.rows)
    return get_sheet(request, study_id)


@router.post("/studies/{uuid:study_id}/sheet/file", response=SheetOut)
@transaction.atomic
def upload_sheet(request: HttpRequest, study_id: UUID, file: File[UploadedFile]) -> SheetOut:
    """Replace the rows by those of a CSV file or a workbook."""
    services.set_sheet(fetch(request, Study, study_id, Ability.EDIT), services.uploaded_rows(file))
    return get_sheet(request, study_id)


@router.get("/studies/{uuid:study_id}/report", response={200: dict[str, Any], 202: Pending})
def get_study_report(request: HttpRequest, study_id: UUID, asked: Query[Asked]) -> dict[str, Any]:
    """What `unbraid study --json` prints."""
    return current_report(fetch(request, Study, study_id, Ability.VIEW), asked.by, asked.measure).to_json()


@router.get("/studies/{uuid:study_id}/files/{name}", openapi_extra=download("application/octet-stream"))
def download_study_file(request: HttpRequest, study_id: UUID, name: str, asked: Query[Asked]) -> FileResponse:
    """`study.xlsx`, or `subjects`, `time-course` or `heat-maps` with `.svg` or `.png`."""
    return file_of(fetch(request, Study, study_id, Ability.VIEW), name, asked.by, asked.measure)


@router.post("/studies/{uuid:study_id}/links", response={201: StudyLinkOut})
def add_study_link(request: HttpRequest, study_id: UUID, body: StudyLinkIn) -> Status:
    """Make a link to the result, for someone without an account."""
    study = fetch(request, Study, study_id, Ability.EDIT)
    return Status(201, services.add_link(study, signed_in(request), body.days))


@router.delete("/studies/links/{uuid:link_id}", response={204: None})
def revoke_study_link(request: HttpRequest, link_id: UUID) -> Status:
    """Revoke one."""
    fetch(request, StudyLink, link_id, Ability.EDIT).delete()
    return Status(204, None)
