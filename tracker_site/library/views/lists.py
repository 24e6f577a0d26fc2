"""The home page, and the runs that others have shared."""

from uuid import UUID

from django.core.paginator import Page, Paginator
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from tracker_site.footage import allowance, uploads
from tracker_site.footage.models import Upload, Video
from tracker_site.jobs.models import ACTIVE, Worker
from tracker_site.library import search
from tracker_site.library.forms import SearchForm
from tracker_site.preparation.models import Preset
from tracker_site.runs.models import Run
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracking.trackers.catalogue import TRACKERS

PAGE_SIZE = 48


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    """The current team's videos, and the place to add more."""
    team = access.current_team(request)
    if team != access.chosen_team(request):
        access.choose_team(request, team)
    videos = Video.objects.filter(team=team)
    form = SearchForm(request.GET)
    form.full_clean()  # a field that makes no sense is left out of the search
    page: Page = Paginator(search.find(videos, **form.cleaned_data), PAGE_SIZE).get_page(
        request.GET.get("page")
    )
    active = [video for video in page if video.run_status in ACTIVE]
    context = {
        "team": team,
        "may_edit": access.may(request, team, Ability.EDIT),
        "has_videos": videos.exists(),
        "unfinished": [(each, uploads.offset(each)) for each in team.uploads.filter(video=None)],
        "search": form,
        "page": page,
        "active": active,
        "lacks_worker": bool(active) and not Worker.objects.alive().exists(),
        "tags": search.tags_of(videos),
        "presets": Preset.objects.filter(team=team),
        "trackers": TRACKERS,
        "shared_count": access.shares_received(request).values("run_id").distinct().count(),
        "used_bytes": allowance.used_bytes(team),
        "quota_bytes": allowance.quota_bytes(team),
    }
    return render(request, "library/home.html", context)


@require_POST
def discard_upload(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    """Give up an upload that was never finished."""
    uploads.discard(access.fetch(request, Upload.objects.filter(video=None), upload_id, Ability.EDIT))
    return redirect("library:home")


@require_safe
def shared(request: HttpRequest) -> HttpResponse:
    """The runs that other teams have shared with the user."""
    access.signed_in(request)
    runs = Run.objects.filter(Exists(access.shares_received(request).filter(run_id=OuterRef("pk"))))
    page = Paginator(runs.select_related("video", "team"), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "library/shared.html", {"page": page})
