"""Everything that shows the video's pixels. It is served under the run, since a share reaches only that."""

from pathlib import PurePath
from uuid import UUID

import cv2
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_http_methods, require_safe

from tracker_site.dashboards import overlays
from tracker_site.footage import playback
from tracker_site.footage.serving import send_stored
from tracker_site.jobs.models import Status
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracker_site.teams.access import Ability, fetch


def _run(request: HttpRequest, run_id: UUID) -> Run:
    runs = Run.objects.select_related("video").filter(status=Status.DONE)
    return fetch(request, runs, run_id, Ability.PICTURES)


@require_safe
@cache_control(private=True, no_cache=True)
def picture(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The empty scene."""
    rgb = stored_scene(_run(request, run_id)).picture
    if rgb is None:
        raise Http404("This run has no picture of its scene.")
    _, jpeg = cv2.imencode(".jpg", rgb[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, 85])
    return HttpResponse(jpeg.tobytes(), "image/jpeg")


@require_safe
def video(request: HttpRequest, run_id: UUID) -> HttpResponseBase:
    """The video, in a form that browsers play."""
    video = _run(request, run_id).video
    return send_stored(request, video.playable, "video/mp4")


@require_http_methods(["GET", "POST"])
def browser_copy(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """How the playable copy is getting on. A POST tries again; once it is there, the player is told."""
    run = _run(request, run_id)
    if job := playback.prepare(run.video, retry=request.method == "POST"):
        return render(request, "dashboards/_copy.html", {"run": run, "copy_job": job})
    return HttpResponse(headers={"HX-Trigger": "playable"})


@require_http_methods(["GET", "POST"])
def overlay(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """How the video with the overlay is getting on. A POST asks for it."""
    run = _run(request, run_id)
    job = overlays.ask_for(run) if request.method == "POST" else overlays.up_to_date(run).first()
    return render(request, "dashboards/_overlay.html", {"run": run, "job": job})


@require_safe
def overlay_file(request: HttpRequest, run_id: UUID) -> HttpResponseBase:
    """The video with the overlay, if it shows the latest edits."""
    run = _run(request, run_id)
    job = get_object_or_404(overlays.up_to_date(run), status=Status.DONE)
    return send_stored(
        request, job.file, "video/mp4", download_as=f"{PurePath(run.video.name).stem}-tracks.mp4"
    )
