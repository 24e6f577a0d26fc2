"""Plain answers to a request that is too large, or that meets a full disk or a failing storage."""

import logging

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.defaultfilters import filesizeformat
from django.utils.deprecation import MiddlewareMixin

from tracker_site.storage.space import FULL, has_room, is_full
from tracking.core.errors import StorageError

_FORM_ALLOWANCE_BYTES = 2**16
_AWAY = "The storage does not answer. Nothing was lost: try again in a moment."
_log = logging.getLogger(__name__)


class Room(MiddlewareMixin):
    """Django writes a posted file to disk before any view sees it, so its size is judged here first."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length = request.headers.get("Content-Length", "")
        if not length and "Transfer-Encoding" in request.headers:  # Django would take the body for empty
            return _refusal(request, 411, "Send the request with a Content-Length, not in chunks.")
        size_bytes = int(length) if length.isdecimal() else 0
        if size_bytes > settings.MAX_UPLOAD_BYTES + _FORM_ALLOWANCE_BYTES:
            limit = filesizeformat(settings.MAX_UPLOAD_BYTES)
            return _refusal(
                request, 413, f"The upload is above the limit of {limit} (UNBRAID_MAX_UPLOAD_BYTES)."
            )
        if size_bytes > settings.FILE_UPLOAD_MAX_MEMORY_SIZE and not has_room(size_bytes):
            return _refusal(request, 507, FULL)
        return None

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, StorageError):
            _log.warning("%s", exception)
            return _refusal(request, 503, _AWAY)
        return _refusal(request, 507, FULL) if is_full(exception) else None


def _refusal(request: HttpRequest, status: int, cause: str) -> HttpResponse:
    if "text/html" in request.headers.get("Accept", ""):
        return HttpResponse(cause, "text/plain; charset=utf-8", status)
    return JsonResponse({"detail": cause}, status=status)
