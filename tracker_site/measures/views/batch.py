"""One layout for a batch of videos."""

from typing import Any

from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_GET, require_POST

from tracker_site.footage.models import Video
from tracker_site.jobs.models import Status
from tracker_site.measures import layouts
from tracker_site.measures.models import VideoSetup
from tracker_site.measures.pooling import MOST_RUNS
from tracker_site.measures.views.common import saying_why, ticked_videos
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, current_team, fetch


@require_GET
@saying_why
def page(request: HttpRequest) -> HttpResponse:
    """The ticked videos, or else all, each with its layout drawn on it."""
    ticked = ticked_videos(request, request.GET, Ability.EDIT)
    source = fetch(request, Video, request.GET["source"], Ability.EDIT) if "source" in request.GET else None
    known = source or next(iter(ticked), None)
    team = known.team if known else current_team(request, Ability.EDIT)
    videos = Video.objects.filter(pk__in=[video.pk for video in ticked]) if ticked else team.videos.all()
    latest = Run.objects.filter(video=OuterRef("pk"), status=Status.DONE).values("pk")[:1]
    setups = layouts.setups_of(videos[:MOST_RUNS])
    runs = dict(videos.annotate(run_id=Subquery(latest)).values_list("pk", "run_id")[:MOST_RUNS])
    drawn = VideoSetup.objects.filter(video__team=team, revision__gt=0).select_related("video")
    context = {
        "cards": [_card(setup) | {"run_id": runs.get(setup.video_id)} for setup in setups],
        "sources": [setup.video for setup in drawn.defer("layout").order_by("-revision")[:MOST_RUNS]],
        "source": source,
        "replaces": any(setup.revision for setup in setups if setup.video != source),
        "all_ticked": bool(ticked),
    }
    return render(request, "measures/copy.html", context)


@require_POST
@saying_why
def copy(request: HttpRequest) -> HttpResponse:
    """Give the ticked videos the source's layout."""
    source = fetch(request, Video, request.POST.get("source"), Ability.VIEW)
    targets = ticked_videos(request, request.POST, Ability.EDIT)
    layouts.copy_layout(source, targets)
    if count := sum(target != source for target in targets):
        messages.success(
            request, f"Copied to {count} video{'s' * (count > 1)}. Nudge those that it does not fit."
        )
    else:
        messages.warning(request, "Tick the videos that should get the layout.")
    query = {"source": [str(source.pk)], "video": [str(target.pk) for target in targets if count]}
    return redirect(f"{reverse('measures:copy')}?{urlencode(query, doseq=True)}")


def _card(setup: VideoSetup) -> dict[str, Any]:
    layout = layouts.layout_of(setup.video, setup)
    outlines = [
        (kind, " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points))
        for kind, shapes in (("line", layout.lines), ("zone", layout.zones))
        for shape in shapes
    ]
    return {"video": setup.video, "layout": layout, "outlines": outlines}
