"""One layout for a batch of videos."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST

from tracker_site.footage.models import Video
from tracker_site.measures import layouts
from tracker_site.measures.models import VideoSetup
from tracker_site.measures.pooling import MOST_RUNS
from tracker_site.measures.views.common import ticked_videos
from tracker_site.runs.choice import chosen_run_id
from tracker_site.teams.access import Ability, current_team, fetch
from tracker_site.teams.actions import ask, listed
from tracking.core.errors import InputError
from tracking.core.shapes import Outline


@require_GET
def page(request: HttpRequest) -> HttpResponse:
    """The ticked videos, or else all, each with its layout drawn on it."""
    ticked = ticked_videos(request, request.GET, Ability.EDIT)
    source = fetch(request, Video, request.GET["source"], Ability.EDIT) if "source" in request.GET else None
    known = source or next(iter(ticked), None)
    team = known.team if known else current_team(request, Ability.EDIT)
    videos = Video.objects.filter(pk__in=[video.pk for video in ticked]) if ticked else team.videos.all()
    setups = layouts.setups_of(videos[:MOST_RUNS])
    runs = dict(videos.annotate(run_id=chosen_run_id()).values_list("pk", "run_id")[:MOST_RUNS])
    drawn = VideoSetup.objects.filter(video__team=team, revision__gt=0).select_related("video")
    context = {
        "cards": [_card(setup) | {"run_id": runs.get(setup.video_id)} for setup in setups],
        "sources": [setup.video for setup in drawn.defer("layout").order_by("-revision")[:MOST_RUNS]],
        "source": source,
        "all_ticked": bool(ticked),
    }
    return render(request, "measures/copy.html", context)


@require_POST
def copy(request: HttpRequest) -> HttpResponse:
    """Give the ticked videos the source's layout."""
    source = fetch(request, Video, request.POST.get("source"), Ability.VIEW)
    ticked = ticked_videos(request, request.POST, Ability.EDIT)
    if not (targets := [video for video in ticked if video != source]):
        raise InputError("Tick the videos that should get the layout.")
    setups = layouts.setups_of(targets)
    if drawn := [each.video for each in setups if layouts.contents(layouts.layout_of(each.video, each))]:
        ask(request, f"This replaces the layout of {listed(drawn)}. Go on?")
    layouts.copy_layout(source, targets)
    messages.success(
        request,
        f"Copied to {len(targets)} video{'s' * (len(targets) > 1)}. Nudge those that it does not fit.",
    )
    misfits = [target for target in targets if not layouts.takes_the_scale(target, source)]
    if misfits and layouts.layout_of(source).calibration:
        messages.warning(
            request, f"The scale was not copied to {listed(misfits)}: the picture has another shape."
        )
    query = {"source": str(source.pk), "video": [str(video.pk) for video in ticked]}
    return redirect(reverse("measures:copy", query=query))


def _card(setup: VideoSetup) -> dict[str, Any]:
    layout = layouts.layout_of(setup.video, setup)
    outlines = [
        (
            kind,
            " ".join(
                f"{x:.1f},{y:.1f}" for x, y in (shape.corners if isinstance(shape, Outline) else shape.points)
            ),
        )
        for kind, shapes in (
            ("line", layout.lines),
            ("zone", (*layout.walls, *layout.zones, *layout.objects)),
        )
        for shape in shapes
    ]
    return {"video": setup.video, "layout": layout, "outlines": outlines}
