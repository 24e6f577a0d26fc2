"""Where the browser goes after a choice for some videos."""

from collections.abc import Sequence
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from tracker_site.footage.models import Video
from tracker_site.runs.models import Run


def after_tracking(request: HttpRequest, runs: Sequence[Run]) -> HttpResponse:
    """To the run if there is one, and otherwise to the library, which shows how all are doing."""
    if len(runs) == 1:
        return redirect(runs[0])
    messages.success(request, f"{len(runs)} videos are queued for tracking.")
    return redirect("library:home")


def setup_path(videos: Sequence[Video], **query: str | UUID | None) -> str:
    """The set-up page of the first video, with the others as its batch."""
    first, *others = videos
    pairs = [*(("video", video.pk) for video in others), *query.items()]
    return reverse(
        "preparation:setup", args=[first.pk], query=[(name, str(value)) for name, value in pairs if value]
    )
