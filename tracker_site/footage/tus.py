"""`uploads` in the words of the tus protocol 1.0.0, with its creation and termination extensions."""

import base64
from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse, JsonResponse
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
        if request.method == "POST":  # and so has passed the check against forgery
            request.method = request.headers.get("X-HTTP-Method-Override", "POST").upper()
        try:
            response = view(request, **arguments)
        except InputError as error:
            response = JsonResponse({"detail": str(error)}, status=413 if isinstance(error, NoRoom) else 400)
        response["Tus-Resumable"], response["Cache-Control"] = "1.0.0", "no-store"
        return response

    return answer


@_speaks_tus
@require_POST
def begin(request: HttpRequest) -> HttpResponse:
    """Announce a file."""
    team = current_team(request, Ability.EDIT)
    upload = uploads.begin(team, _file_name(request), _number(request, "Upload-Length"))
    return HttpResponse(status=201, headers={"Location": reverse("footage:upload", args=[upload.id])})


@_speaks_tus
@require_http_methods(["HEAD", "PATCH", "DELETE"])
def piece(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    """Ask how much of a file has come, send more of it, or give it up."""
    upload = fetch(request, Upload, upload_id, Ability.EDIT)
    if request.method == "DELETE":
        uploads.discard(upload)
        return HttpResponse(status=204)
    status = _patch(request, upload) if request.method == "PATCH" else 200
    progress = {"Upload-Offset": uploads.offset(upload), "Upload-Length": upload.size_bytes}
    return HttpResponse(status=status, headers=progress)


@_speaks_tus
@require_POST
def finish(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    """Make a video of a whole upload, and of those that the form names as `then`."""
    ids = [upload_id, *request.POST.getlist("then")]
    parts = [fetch(request, Upload, each, Ability.EDIT) for each in ids]
    video = uploads.finish(parts, signed_in(request))
    return JsonResponse({"id": video.id, "name": video.name, "warnings": video.warnings}, status=201)


def _patch(request: HttpRequest, upload: Upload) -> int:
    if request.content_type != _PIECE_TYPE:
        return 415
    try:
        uploads.receive(upload, _number(request, "Upload-Offset"), request)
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
