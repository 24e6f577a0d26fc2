"""Where the browser goes after a choice for some videos."""

from collections.abc import Mapping, Sequence
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.urls import reverse

from tracker_site.footage.models import Video
from tracker_site.preparation.models import Preset
from tracker_site.preparation.services import plan_for, track_once
from tracker_site.teams.access import signed_in
from tracking.core.errors import InputError


def track_each(
    request: HttpRequest,
    videos: Sequence[Video],
    preset: Preset | None = None,
    changes: Mapping[str, Any] | None = None,
) -> HttpResponse:
    """Track every video that can be, and say why not of the others. Then to the run, or to the library."""
    runs, causes = [], []
    for video in videos:
        try:
            runs.append(track_once(video, plan_for(video, preset, changes), signed_in(request)))
        except InputError as error:
            causes.append(str(error))
    if not runs:
        raise InputError(" ".join(dict.fromkeys(causes)))
    for cause in dict.fromkeys(causes):
        messages.warning(request, f"Not tracked: {cause}")
    if len(videos) == 1:
        return redirect(runs[0])
    messages.success(request, f"{len(runs)} video{pluralize(len(runs), ' is,s are')} queued for tracking.")
    return redirect("library:home")


def setup_path(videos: Sequence[Video], **query: str | UUID | None) -> str:
    """The set-up page of the first video, with the others as its batch."""
    first, *others = videos
    pairs = [*(("video", video.pk) for video in others), *query.items()]
    return reverse(
        "preparation:setup", args=[first.pk], query=[(name, str(value)) for name, value in pairs if value]
    )
