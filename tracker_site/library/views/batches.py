"""What can be done with one video or forty. Each view takes them as the form's `video` fields."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from tracker_site.footage.models import Video
from tracker_site.footage.services import add_video
from tracker_site.footage.truth import set_truth
from tracker_site.library import services
from tracker_site.library.forms import TagsForm, TrackerForm
from tracker_site.preparation.batches import fetch_preset, fetch_videos
from tracker_site.preparation.outcomes import after_tracking, setup_path
from tracker_site.preparation.services import track_all
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import cleaned, refusals_shown
from tracking.core.errors import InputError


@require_POST
def upload(request: HttpRequest) -> HttpResponse:
    """Take new videos, as files or as the ids of finished uploads, with their labels; then go on."""
    team = access.current_team(request, Ability.EDIT)
    videos = _ticked(request)
    for file in request.FILES.getlist("file"):
        with refusals_shown(request):
            videos.append(add_video(team, file, access.signed_in(request)))
    if request.FILES.getlist("file") and not videos:
        return redirect("library:home")
    with refusals_shown(request):
        _add_labels(request, videos)
        return _go_on(request, videos)
    return _back(videos)


@require_POST
def track(request: HttpRequest) -> HttpResponse:
    """Track the videos, or set them up first."""
    videos = _ticked(request)
    with refusals_shown(request):
        return _go_on(request, videos)
    return _back(videos)


@require_POST
def tag(request: HttpRequest) -> HttpResponse:
    """Add tags to the videos."""
    videos = _ticked(request)
    with refusals_shown(request):
        services.add_tags(videos, [cleaned(TagsForm(request.POST))["tags"]])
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
        for warning in set_truth(videos[0], truth).warnings:
            messages.warning(request, warning)
    if videos and detections:
        services.adopt_detections(videos[0], detections)


def _go_on(request: HttpRequest, videos: list[Video]) -> HttpResponse:
    if not videos:
        raise InputError("Choose a video first.")
    preset = fetch_preset(request, request.POST.get("preset"), videos)
    tracker = cleaned(TrackerForm(request.POST))["tracker"]
    if request.POST.get("action") == "setup":
        return redirect(setup_path(videos, preset=preset.pk if preset else None, tracker=tracker))
    if request.POST.get("action") == "keep":
        return _back(videos)
    changes = {"tracker": tracker} if tracker else {}
    return after_tracking(request, track_all(videos, access.signed_in(request), preset, changes))


def _back(videos: list[Video]) -> HttpResponse:
    return redirect("library:video", videos[0].pk) if len(videos) == 1 else redirect("library:home")
