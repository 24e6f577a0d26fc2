"""Everything that shows the video's pixels. It is served under the run, since a share reaches only that."""

from pathlib import PurePath
from uuid import UUID

import cv2
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_http_methods, require_safe

from tracker_site.dashboards import blurring, overlays
from tracker_site.footage import playback
from tracker_site.footage.serving import send_stored
from tracker_site.jobs.models import Job, Status
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracker_site.teams.access import Ability, fetch, may


def _run(request: HttpRequest, run_id: UUID, ability: Ability = Ability.PICTURES) -> Run:
    runs = Run.objects.select_related("video").filter(status=Status.DONE)
    return fetch(request, runs, run_id, ability)


def awaited_copy(request: HttpRequest, run: Run, *, retry: bool = False) -> Job | None:
    """The job that makes the video which this visitor's player gets; None once that is there."""
    if may(request, run, Ability.PICTURES):
        return playback.prepare(run.video, retry=retry)
    job = blurring.prepare(run, retry=retry)
    return None if job.status == Status.DONE else job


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
    """The video, in a form that browsers play; blurred, for a visitor who may see no more."""
    run = _run(request, run_id, Ability.BLURRED)
    file = run.video.playable if may(request, run, Ability.PICTURES) else blurring.prepare(run).file
    return send_stored(request, file, "video/mp4")


@require_http_methods(["GET", "POST"])
def browser_copy(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """How the playable copy is getting on. A POST tries again; once it is there, the player is told."""
    run = _run(request, run_id, Ability.BLURRED)
    if job := awaited_copy(request, run, retry=request.method == "POST"):
        return render(request, "dashboards/_copy.html", {"run": run, "copy_job": job})
    return HttpResponse(headers={"HX-Trigger": "playable"})


@require_http_methods(["GET", "POST"])
def overlay(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """How the video with the overlay is getting on. A POST asks for it."""
    run, blurred = _run(request, run_id), _asks_for_blur(request)
    job = (
        overlays.ask_for(run, blurred)
        if request.method == "POST"
        else overlays.up_to_date(run, blurred).first()
    )
    return render(request, "dashboards/_overlay.html", {"run": run, "job": job, "blurred": blurred})


@require_safe
def overlay_file(request: HttpRequest, run_id: UUID) -> HttpResponseBase:
    """The video with the overlay, if it shows the latest edits."""
    return send_overlay(request, _run(request, run_id), _asks_for_blur(request))


def send_overlay(request: HttpRequest, run: Run, blurred: bool) -> HttpResponseBase:
    """The download of a rendered video."""
    job = get_object_or_404(overlays.up_to_date(run, blurred), status=Status.DONE)
    name = f"{PurePath(run.video.name).stem}-tracks{'-blurred' * blurred}.mp4"
    return send_stored(request, job.file, "video/mp4", download_as=name)


def _asks_for_blur(request: HttpRequest) -> bool:
    return "blurred" in request.GET
