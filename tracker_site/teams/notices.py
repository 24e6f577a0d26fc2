"""Pages that say one thing."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from tracker_site.teams.refusals import is_script, json_refusal


def notice(request: HttpRequest, heading: str, text: str, status: int = 200) -> HttpResponse:
    """A heading and a few words."""
    return render(request, "teams/notice.html", {"heading": heading, "text": text}, status=status)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The answer to a form that fails the CSRF check."""
    advice = "Nothing was changed. Go back, reload the page and try again."
    if is_script(request):
        return json_refusal(PermissionDenied("Nothing was changed, as this page is out of date. Reload it."))
    return notice(request, "This form cannot be trusted", f"{advice} ({reason})", 403)
