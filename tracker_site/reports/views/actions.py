"""Forms that change a video's truth, or give it more runs."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from tracker_site.footage.models import Truth, Video
from tracker_site.footage.reading_options import reading_options
from tracker_site.footage.truth import set_truth
from tracker_site.reports import importing, services
from tracker_site.reports.forms import ScoringForm, TracksForm
from tracker_site.reports.rules import rule_of, scoring_of
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, current_team, fetch, signed_in
from tracker_site.teams.actions import cleaned


@require_POST
def upload_truth(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """Add or replace a video's truth."""
    video = fetch(request, Video, video_id, Ability.EDIT)
    with reading_options(request, "file") as hints:
        labels = set_truth(video, cleaned(TracksForm(request.POST, request.FILES))["file"], hints)
    for warning in labels.warnings:
        messages.warning(request, warning)
    messages.success(request, f"{labels.name} is now the ground truth: {len(labels.tracks):,} labels.")
    return _back(request, video)


@require_POST
def remove_truth(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """Leave a video without truth."""
    video = fetch(request, Video, video_id, Ability.EDIT)
    Truth.objects.filter(video=video).delete()
    return _back(request, video)


@require_POST
def promote(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Make a run its video's truth."""
    run = fetch(request, Run, run_id, Ability.EDIT)
    services.promote(run)
    messages.success(request, "This run is now the ground truth. Later edits will not change the truth.")
    return redirect("reports:run", run.pk)


@require_POST
def set_scoring(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """Choose what counts as a match."""
    video = fetch(request, Video, video_id, Ability.EDIT)
    form = ScoringForm(request.POST, instance=scoring_of(video))
    cleaned(form)
    rule_of(form.instance)
    form.save()
    return _back(request, video)


@require_POST
def upload_result(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """Add another tool's tracks to a video's runs."""
    video = fetch(request, Video, video_id, Ability.EDIT)
    values = cleaned(TracksForm(request.POST, request.FILES))
    with reading_options(request, "file") as hints:
        run = importing.import_result(video, values["file"], signed_in(request), values["name"], hints)
    for warning in run.warnings:
        messages.warning(request, warning)
    return redirect("reports:run", run.pk)


@require_POST
def open_tracks(request: HttpRequest) -> HttpResponse:
    """Take another tool's tracks without their video."""
    team = current_team(request, Ability.EDIT)
    file = cleaned(TracksForm(request.POST, request.FILES))["file"]
    with reading_options(request, "file") as hints:
        return redirect(importing.open_tracks(team, file, signed_in(request), hints))


@require_POST
def run_all(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """Start every tracker, and go to where they are compared."""
    video = fetch(request, Video, video_id, Ability.EDIT)
    like = (
        fetch(request, video.runs.all(), run_id, Ability.EDIT)
        if (run_id := request.POST.get("like"))
        else None
    )
    services.run_all_trackers(video, signed_in(request), like)
    return redirect(_comparison(video))


def _back(request: HttpRequest, video: Video) -> HttpResponse:
    target = request.POST.get("next", "")
    is_ours = target.startswith("/") and url_has_allowed_host_and_scheme(target, allowed_hosts=None)
    return redirect(target if is_ours else _comparison(video))


def _comparison(video: Video) -> str:
    return reverse("reports:compare", query={"video": video.pk})
