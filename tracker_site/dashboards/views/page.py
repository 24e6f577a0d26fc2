"""The run page: its frame, and what its scripts need to know to begin."""

from typing import Any
from uuid import UUID

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from tracker_site.dashboards.clock import clock_knots
from tracker_site.dashboards.diagnostics import sections_of
from tracker_site.dashboards.views.data import PLOTTED_BOXES
from tracker_site.dashboards.views.pictures import awaited_copy
from tracker_site.edits.reading import WINDOW_FRAMES
from tracker_site.edits.views import standing
from tracker_site.footage import playback
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracker_site.teams.access import Ability, fetch, may
from tracking.core.scene import Scene
from tracking.video.palette import PALETTE

_WINDOW_BOXES = 5_000
_BRAID_S = 40
_BRAID_BOXES = 6_000
"""A crowd's braid opens on a shorter time, in which single strands can still be followed."""
_ROUTES = {
    "dashboards": ("tracks", "boxes", "braid", "paths", "video"),
    "edits": ("edit", "undo", "redo", "state", "doubts"),
}


@require_GET
@never_cache
def run_page(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The player and all around it; or, until there is a result, how the run is getting on."""
    run = fetch(request, Run.objects.select_related("video"), run_id, Ability.VIEW)
    if not run.is_done:
        return render(request, "dashboards/waiting.html", {"run": run})
    context = player_context(request, run) | {"diagnostics": sections_of(run.diagnostics)}
    return render(request, "dashboards/run.html", context)


def player_context(request: HttpRequest, run: Run) -> dict[str, Any]:
    """What a page with the player of a finished run needs."""
    scene = stored_scene(run)
    sees_pictures = may(request, run, Ability.PICTURES)
    sees_film = may(request, run, Ability.BLURRED)
    copy_job = awaited_copy(request, run) if sees_film else None
    return {
        "run": run,
        "scene": scene,
        "may_edit": may(request, run, Ability.EDIT),
        "may_comment": may(request, run, Ability.COMMENT),
        "sees_pictures": sees_pictures,
        "sees_film": sees_film,
        "copy_job": copy_job,
        "facts": _facts(run, scene, sees_pictures)
        | {"log": standing(request, run), "isPlayable": sees_film and not copy_job},
    }


def _facts(run: Run, scene: Scene, sees_pictures: bool) -> dict[str, Any]:
    urls = {name: reverse(f"{app}:{name}", args=[run.id]) for app, names in _ROUTES.items() for name in names}
    if sees_pictures and scene.picture is not None:
        urls["picture"] = reverse("dashboards:picture", args=[run.id])
    boxes_per_frame = max(1, run.box_count / max(1, scene.last_frame - scene.first_frame + 1))
    return {
        "urls": urls,
        "width": scene.width,
        "height": scene.height,
        "fps": scene.fps,
        "frameCount": len(scene.timeline),
        "firstTracked": scene.first_frame,
        "clock": clock_knots(scene.timeline.times_s, scene.fps),
        "fileClock": clock_knots(playback.file_times_s(run.video), run.video.fps),
        "palette": PALETTE,
        "windowFrames": int(np.clip(_WINDOW_BOXES / boxes_per_frame, 25, WINDOW_FRAMES)),
        "braidFrames": max(25, round(min(_BRAID_S * scene.fps, _BRAID_BOXES / boxes_per_frame))),
        "mostBraidFrames": max(25, int(PLOTTED_BOXES / boxes_per_frame)),
    }
