"""The grid of start times and labels above the pooled table."""

from collections import Counter

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from tracker_site.footage.models import Video
from tracker_site.measures import layouts
from tracker_site.measures.views.common import ticked_videos
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import ask, listed, merged
from tracking.core.errors import InputError

_SHOWN = "shown-"
"""Each field has a twin of this prefix, which holds what the page first showed in it."""


@require_POST
def save(request: HttpRequest) -> HttpResponse:
    """Make the changes that were typed into the grid, and no others."""
    form, videos = request.POST, ticked_videos(request, request.POST, Ability.EDIT)
    if removed := _checked_headings(form, videos):
        ask(request, f"Remove {listed(removed)} from these videos, with all values?")
    with transaction.atomic():
        for video in videos:
            stored = dict(layouts.locked_setup(video).labels)
            labels = merged(stored, _labels(form, video, _SHOWN), _labels(form, video))
            layouts.describe(video, start=_new_start(form, video), labels=labels)
    messages.success(request, "The labels were saved.")
    query = {key: form.getlist(key) for key in ("video", "run")}
    return redirect(reverse("measures:pooled", query=query))


def _checked_headings(form: QueryDict, videos: list[Video]) -> list[str]:
    """Refuse a grid of which some typing could not be kept. Gives the labels whose heading was emptied."""
    names, shown = _texts(form, "name"), dict(enumerate(_texts(form, f"{_SHOWN}name")))
    for name, count in Counter(filter(None, names)).items():
        if count > 1:
            raise InputError(f"Two columns are called “{name}”. Give each a name of its own.")
    rows = [_texts(form, f"values-{video.pk}") for video in videos]
    for column, name in enumerate(names):
        has_values = any(row[column] for row in rows if column < len(row))
        if not shown.get(column) and has_values and not name:
            raise InputError("The new label has no name. Type one above its values, such as “treatment”.")
        if not shown.get(column) and name and not has_values:
            raise InputError(f"The label “{name}” has no values. Type one for at least one video.")
    return [shown[column] for column, name in enumerate(names) if shown.get(column) and not name]


def _labels(form: QueryDict, video: Video, prefix: str = "") -> dict[str, str]:
    cells = zip(_texts(form, f"{prefix}name"), _texts(form, f"{prefix}values-{video.pk}"), strict=False)
    return {name: value for name, value in cells if name and value}


def _new_start(form: QueryDict, video: Video) -> str | None:
    """None if it was not changed. A browser leaves out seconds that are zero."""
    start, shown = (form.get(f"{prefix}start-{video.pk}", "") for prefix in ("", _SHOWN))
    return None if shown in (start, f"{start}:00") else start


def _texts(form: QueryDict, name: str) -> list[str]:
    return [" ".join(text.split()) for text in form.getlist(name)]
