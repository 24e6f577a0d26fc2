"""Resumable uploads by the tus protocol 1.0.0, with its creation and termination extensions."""

import base64
from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse, JsonResponse, UnreadablePostError
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST

from tracker_site.footage import uploads
from tracker_site.footage.models import Upload
from tracker_site.storage.space import NoRoom
from tracker_site.teams.access import Ability, current_team, fetch, signed_in
from tracking.core.errors import InputError

_PIECE_TYPE = "application/offset+octet-stream"


def _speaks_tus(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> HttpResponse:
        try:
            response = view(request, **arguments)
        except InputError as error:
            response = JsonResponse({"detail": str(error)}, status=413 if isinstance(error, NoRoom) else 400)
        response["Tus-Resumable"], response["Cache-Control"] = "1.0.0", "no-store"
        return response

    return answer


@require_POST
@_speaks_tus
def begin(request: HttpRequest) -> HttpResponse:
    """Announce a file."""
    team = current_team(request, Ability.EDIT)
    upload = uploads.begin(team, _file_name(request), _number(request, "Upload-Length"))
    return HttpResponse(status=201, headers={"Location": reverse("footage:upload", args=[upload.id])})


@require_http_methods(["HEAD", "PATCH", "DELETE"])
@_speaks_tus
def piece(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    """Ask how much of a file has come, send more of it, or give it up."""
    upload = fetch(request, Upload, upload_id, Ability.EDIT)
    if request.method == "DELETE":
        uploads.discard(upload)
        return HttpResponse(status=204)
    status = _patch(request, upload) if request.method == "PATCH" else 200
    progress = {"Upload-Offset": uploads.offset(upload), "Upload-Length": upload.size_bytes}
    return HttpResponse(status=status, headers=progress)


@require_POST
@_speaks_tus
def finish(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    """Make a video of a whole upload, and of those that the form names as `then`."""
    ids = [upload_id, *request.POST.getlist("then")]
    parts = [fetch(request, Upload, each, Ability.EDIT) for each in ids]
    video = uploads.finish(parts, signed_in(request))
    return JsonResponse({"id": video.id, "name": video.name, "warnings": video.warnings}, status=201)


def receive(request: HttpRequest, upload: Upload, start: int) -> None:
    """Add a request's body to an upload."""
    if start + _number(request, "Content-Length") > upload.size_bytes:
        raise InputError(f"The piece goes past the {upload.size_bytes:,} bytes that were announced.")
    try:
        uploads.append(upload, start, request.read)
    except UnreadablePostError:
        raise uploads.WrongOffset(upload) from None


def _patch(request: HttpRequest, upload: Upload) -> int:
    if request.content_type != _PIECE_TYPE:
        return 415
    try:
        receive(request, upload, _number(request, "Upload-Offset"))
    except uploads.WrongOffset:
        return 409
    return 204


def _number(request: HttpRequest, header: str) -> int:
    text = request.headers.get(header, "")
    if not text.isdecimal() or len(text) > 18:
        raise InputError(f"The header {header} must hold a number of bytes.")
    return int(text)


def _file_name(request: HttpRequest) -> str:
    pairs = (pair.strip().partition(" ") for pair in request.headers.get("Upload-Metadata", "").split(","))
    encoded = next((value for key, _, value in pairs if key == "filename"), "")
    try:
        return base64.b64decode(encoded, validate=True).decode(errors="replace")
    except ValueError:
        raise InputError("The file name in Upload-Metadata must be in Base64.") from None
