"""Large files, sent in pieces so that a broken connection or a restart costs only what was on its way."""

from typing import Annotated
from uuid import UUID

from django.http import HttpRequest
from ninja import Field, Query, Router, Schema, Status

from tracker_site.api.fields import Request, TeamChoice, text
from tracker_site.api.videos import VideoOut
from tracker_site.footage import uploads
from tracker_site.footage.models import Upload
from tracker_site.teams import access
from tracker_site.teams.access import Ability

router = Router(tags=["Uploads"])

_BYTES = {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}
_MOST_PARTS = 1000


class UploadIn(Request):
    name: Annotated[str, text(255)]
    size_bytes: int = Field(ge=0, lt=2**60)


class UploadOut(Schema):
    id: UUID
    name: str
    size_bytes: int
    offset: int = Field(description="How many bytes have arrived.")

    @staticmethod
    def resolve_offset(upload: Upload) -> int:
        return uploads.offset(upload)


class PartsIn(Request):
    then: list[UUID] = Field([], max_length=_MOST_PARTS, description="The recording's later parts, in order.")


@router.post("/uploads", response={201: UploadOut})
def begin_upload(request: HttpRequest, body: UploadIn, team: TeamChoice = None) -> Status:
    """Announce a file. What arrives of it is kept for two days after the last piece."""
    return Status(201, uploads.begin(access.current_team(request, Ability.EDIT), body.name, body.size_bytes))


@router.get("/uploads/{uuid:upload_id}", response=UploadOut)
def get_upload(request: HttpRequest, upload_id: UUID) -> Upload:
    """Where to go on after a break."""
    return access.fetch(request, Upload, upload_id, Ability.EDIT)


@router.patch("/uploads/{uuid:upload_id}", response=UploadOut, openapi_extra={"requestBody": _BYTES})
def add_piece(request: HttpRequest, upload_id: UUID, offset: Query[int]) -> Upload:
    """Send the file's bytes from `offset` on, as many as you like. Any offset but the upload's is a 409."""
    upload = access.fetch(request, Upload, upload_id, Ability.EDIT)
    uploads.receive(upload, offset, request)
    return upload


@router.post("/uploads/{uuid:upload_id}/finish", response={201: VideoOut})
def finish_upload(request: HttpRequest, upload_id: UUID, body: PartsIn | None = None) -> Status:
    """Make a video of a whole upload. Asking again gives the same video."""
    ids = [upload_id, *(body.then if body else ())]
    parts = [access.fetch(request, Upload, each, Ability.EDIT) for each in ids]
    return Status(201, uploads.finish(parts, access.signed_in(request)))


@router.delete("/uploads/{uuid:upload_id}", response={204: None})
def discard_upload(request: HttpRequest, upload_id: UUID) -> Status:
    """Give up an upload, and free its share of the quota."""
    uploads.discard(access.fetch(request, Upload, upload_id, Ability.EDIT))
    return Status(204, None)
