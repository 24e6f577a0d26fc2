"""What can be done with one video or forty. Each view takes them as the form's `video` fields."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from tracker_site.footage.models import Video
from tracker_site.footage.reading_options import reading_options
from tracker_site.footage.sequences import add_footage
from tracker_site.footage.truth import set_truth
from tracker_site.library import services
from tracker_site.library.forms import TagsForm, TrackerForm
from tracker_site.preparation.batches import fetch_preset, fetch_videos
from tracker_site.preparation.outcomes import setup_path, track_each
from tracker_site.preparation.services import set_up_all
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import ask, cleaned, listed
from tracking.core.errors import InputError


@require_POST
def upload(request: HttpRequest) -> HttpResponse:
    """Take new videos, as files or as the ids of finished uploads, with their labels; then go on."""
    team = access.current_team(request, Ability.EDIT)
    videos, causes = _ticked(request), request.POST.getlist("refused")
    for file in request.FILES.getlist("file"):
        try:
            videos.append(add_footage(team, file, access.signed_in(request)))
        except InputError as error:
            causes.append(str(error))
    if causes and not videos:
        raise InputError(" ".join(causes))
    _add_labels(request, videos)
    response = _go_on(request, videos)
    for cause in dict.fromkeys(causes):
        messages.warning(request, f"Left out: {cause}")
    # A run's page loads again when the run ends, and the warnings would be gone before they were read.
    return redirect("library:home") if causes and request.POST.get("action") == "track" else response


@require_POST
def take_back(request: HttpRequest) -> HttpResponse:
    """Delete videos that were just uploaded, and then left out."""
    videos = _ticked(request)
    if tracked := [video for video in videos if video.runs.exists()]:
        ask(request, f"Someone has tracked {listed(tracked)} meanwhile. Delete that too?")
    services.delete_videos(videos, with_runs=True)
    return HttpResponse(status=204)


@require_POST
def track(request: HttpRequest) -> HttpResponse:
    """Track the videos, or set them up first."""
    return _go_on(request, _ticked(request))


@require_POST
def tag(request: HttpRequest) -> HttpResponse:
    """Add tags to the videos."""
    services.add_tags(_ticked(request), [cleaned(TagsForm(request.POST))["tags"]])
    return redirect("library:home")


@require_POST
def delete(request: HttpRequest) -> HttpResponse:
    """Delete the videos, after a page that says what would go with them."""
    videos = _ticked(request)
    if videos and "confirmed" not in request.POST:
        counted = Video.objects.filter(pk__in=[video.pk for video in videos]).annotate(
            run_count=Count("runs")
        )
        context = {"videos": counted, "run_count": sum(video.run_count for video in counted)}
        return render(request, "library/delete.html", context)
    services.delete_videos(videos, with_runs=True)
    if videos:
        messages.success(request, f"Deleted {videos[0] if len(videos) == 1 else f'{len(videos)} videos'}.")
    return redirect("library:home")


def _ticked(request: HttpRequest) -> list[Video]:
    access.signed_in(request)
    return fetch_videos(request, request.POST.getlist("video"), Ability.EDIT)


def _add_labels(request: HttpRequest, videos: list[Video]) -> None:
    truth, detections = request.FILES.get("truth"), request.FILES.get("detections")
    if (truth or detections) and len(videos) > 1:
        raise InputError(
            "The videos are stored, but truth and detections belong to one. Add them on its page."
        )
    if videos and truth:
        with reading_options(request, "truth") as hints:
            for warning in set_truth(videos[0], truth, hints).warnings:
                messages.warning(request, warning)
    if videos and detections:
        with reading_options(request, "detections") as hints:
            services.adopt_detections(videos[0], detections, hints)


def _go_on(request: HttpRequest, videos: list[Video]) -> HttpResponse:
    if not videos:
        raise InputError("Choose a video first.")
    preset = fetch_preset(request, request.POST.get("preset"), videos)
    tracker = cleaned(TrackerForm(request.POST))["tracker"]
    if request.POST.get("action") == "setup":
        return redirect(setup_path(videos, preset=preset.pk if preset else None, tracker=tracker))
    changes = {"tracker": tracker} if tracker else {}
    if request.POST.get("action") != "keep":
        return track_each(request, videos, preset, changes)
    if preset or changes:
        set_up_all(videos, preset, changes)
    return redirect("library:video", videos[0].pk) if len(videos) == 1 else redirect("library:home")
