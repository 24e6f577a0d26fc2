"""Turns whatever a view refuses into the answer that helps, so that a view only has to raise."""

from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from tracker_site.teams.access import SignInNeeded, TeamNeeded, deleted_meanwhile
from tracker_site.teams.notices import notice
from tracker_site.teams.refusals import is_script, json_refusal, status_of
from tracking.core.errors import InputError


class Refusals(MiddlewareMixin):
    """A request that races with a delete can fail in any way, or find half of its rows. It gets a 404."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if status_of(exception) is None:
            return _answer_if_deleted(request)
        if is_script(request):
            return json_refusal(exception)
        if isinstance(exception, TeamNeeded):
            return redirect("teams:list")
        if isinstance(exception, SignInNeeded):
            return redirect_to_login(request.get_full_path() if request.method == "GET" else "/")
        if isinstance(exception, InputError):
            return notice(request, "That cannot be done", str(exception), status_of(exception) or 400)
        return None

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        is_download = response.get("Content-Disposition", "").startswith("attachment")
        if is_download and (refusal := _answer_if_deleted(request)):
            if file := getattr(response, "file_to_stream", None):
                file.close()
            return refusal
        if request.method == "POST" and response.status_code == 302 and is_script(request):
            # A script that followed it would use up the messages that are meant for the next page.
            onward = JsonResponse({"location": response["Location"]})
            onward.cookies = response.cookies
            return onward
        return response


def _answer_if_deleted(request: HttpRequest) -> HttpResponse | None:
    if (kind := deleted_meanwhile(request)) is None:
        return None
    cause = f"The {kind} was deleted just now."
    if is_script(request) or request.path.startswith("/api/"):
        return json_refusal(Http404(cause))
    return notice(request, "Nothing here", cause, 404)
