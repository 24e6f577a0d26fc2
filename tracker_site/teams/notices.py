"""Pages that say one thing."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render


def notice(request: HttpRequest, heading: str, text: str, status: int = 200) -> HttpResponse:
    """A heading and a few words."""
    return render(request, "teams/notice.html", {"heading": heading, "text": text}, status=status)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The answer to a form that fails the CSRF check."""
    advice = "Nothing was changed. Go back, reload the page and try again."
    return notice(request, "This form cannot be trusted", f"{advice} ({reason})", 403)
