"""One video's page, and its runs."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from tracker_site.footage.detections import stored_detections
from tracker_site.footage.models import Video
from tracker_site.footage.reading_options import reading_options
from tracker_site.footage.serving import send_stored
from tracker_site.library import services
from tracker_site.library.forms import RunNameForm, VideoForm
from tracker_site.preparation.models import Preset
from tracker_site.preparation.services import setup_of
from tracker_site.runs import services as runs
from tracker_site.runs.choice import chosen_run
from tracker_site.runs.models import Run
from tracker_site.runs.setting_words import summary
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import cleaned, merged
from tracking.core.errors import InputError
from tracking.trackers.catalogue import TRACKERS

_RUNS_A_PAGE = 25


@require_safe
def video_page(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """A video, with its runs."""
    video = access.fetch(request, Video, video_id, Ability.VIEW)
    rows = video.runs.select_related("created_by").defer("diagnostics")
    page = Paginator(rows, _RUNS_A_PAGE).get_page(request.GET.get("page"))
    setup = setup_of(video)
    context = {
        "video": video,
        "page": page,
        "active": [run for run in page if run.is_active],
        "chosen": chosen_run(video.pk),
        "setup": setup,
        "summary": summary(setup.settings),
        "may_edit": access.may(request, video, Ability.EDIT),
        "presets": Preset.objects.filter(team_id=video.team_id),
        "trackers": TRACKERS,
    }
    return render(request, "library/video.html", context)


@require_POST
def describe(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """Save a video's name and tags."""
    video = access.fetch(request, Video, video_id, Ability.EDIT)
    entered = cleaned(VideoForm(request.POST))
    stored = dict.fromkeys(video.tags.values_list("name", flat=True))
    shown, typed = (dict.fromkeys(services.tags_in([entered[name]])) for name in ("shown_tags", "tags"))
    services.set_tags(video, merged(stored, shown, typed))
    if entered["name"] != entered["shown_name"]:
        services.rename(video, entered["name"])
    return redirect("library:video", video_id)


@require_POST
def add_detections(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """Take another detector's boxes."""
    video = access.fetch(request, Video, video_id, Ability.EDIT)
    if (file := request.FILES.get("detections")) is None:
        raise InputError("Choose a file of detections first.")
    with reading_options(request, "detections") as hints:
        added = services.adopt_detections(video, file, hints)
    for warning in stored_detections(added).warnings:
        messages.warning(request, warning)
    messages.success(request, f"Track will now use the {added.rows:,} boxes of {added}.")
    return redirect("library:video", video_id)


@require_safe
def original(request: HttpRequest, video_id: UUID, position: int) -> HttpResponseBase:
    """One of a video's files, as it was uploaded."""
    part = get_object_or_404(
        access.fetch(request, Video, video_id, Ability.PICTURES).parts, position=position
    )
    return send_stored(request, part.file, "application/octet-stream", download_as=part.name)


@require_POST
def rename_run(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Name a run."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    services.rename(run, **cleaned(RunNameForm(request.POST)))
    return redirect("library:video", run.video_id)


@require_POST
def delete_run(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Delete a run with its edits, comments and links."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    runs.delete_run(run)
    return redirect("library:video", run.video_id)
