"""Plain answers to a request that is too large, or that meets a full disk."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.defaultfilters import filesizeformat
from django.utils.deprecation import MiddlewareMixin

from tracker_site.storage.space import FULL, has_room, is_full

_FORM_ALLOWANCE_BYTES = 2**16


class Room(MiddlewareMixin):
    """Django writes a posted file to disk before any view sees it, so its size is judged here first."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length = request.headers.get("Content-Length", "")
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
        return _refusal(request, 507, FULL) if is_full(exception) else None


def _refusal(request: HttpRequest, status: int, cause: str) -> HttpResponse:
    if "text/html" in request.headers.get("Accept", ""):
        return HttpResponse(cause, "text/plain; charset=utf-8", status)
    return JsonResponse({"detail": cause}, status=status)
