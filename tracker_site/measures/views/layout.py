"""The page on which a layout is drawn, and the layout's ways in and out."""

from typing import Any
from uuid import UUID

import numpy as np
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_GET
from pydantic import BaseModel

from tracker_site.edits.answers import run_json
from tracker_site.edits.reading import current_tracks
from tracker_site.measures import layouts
from tracker_site.measures.clocks import Gap, correct_gaps, shown_clocks
from tracker_site.measures.downloads import file_stem
from tracker_site.measures.tables import heading
from tracker_site.measures.views.common import measured_run
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracker_site.teams.access import Ability, fetch, may, signed_in
from tracker_site.teams.actions import ask
from tracking.analytics.apparatus import APPARATUS, Placement, placed
from tracking.core.errors import InputError
from tracking.core.layout import Layout, checked_layout, time_zones
from tracking.core.schemes import SCHEMES
from tracking.formats.layout_file import layout_text
from tracking.video.palette import colour_of

_TRAIL_BOXES = 40_000
_TRAIL_POINTS = 12_000


class Draft(BaseModel):
    """What the editor sends after each change."""

    layout: Any
    revision: int
    start: str | None = None
    """Sent only when it was changed here, since the grid of labels sets it too."""
    gaps_s: list[Gap] | None = None


@require_GET
def page(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The picture to draw on. The figures below it load by themselves."""
    run = fetch(request, Run.objects.select_related("video"), run_id, Ability.VIEW)
    if not run.is_done:
        return redirect(run)
    setup, may_edit = layouts.setup_of(run.video), may(request, run, Ability.EDIT)
    facts = {
        "layout": layouts.layout_of(run.video, setup).model_dump(),
        "revision": setup.revision,
        "schemes": {name: scheme.model_dump() for name, scheme in SCHEMES.items()},
        "saveUrl": reverse("measures:save", args=[run.pk]) if may_edit else None,
    }
    has_picture = may(request, run, Ability.PICTURES) and stored_scene(run).picture is not None
    context = {
        "run": run,
        "start": setup.start,
        "files": shown_clocks(setup, layouts.layout_of(run.video, setup).time_zone),
        "facts": facts,
        "apparatus": [
            (name, each, [(size, heading(size), usual) for size, usual in each.sizes.items()])
            for name, each in APPARATUS.items()
        ],
        "time_zones": sorted(time_zones()),
        "may_edit": may_edit,
        "has_picture": has_picture,
    }
    return render(request, "measures/run.html", context)


@require_GET
@gzip_page
def trails(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The paths of the run's beginning, which show where a line is worth drawing."""
    run = measured_run(request, run_id)
    scene = stored_scene(run)
    frames = (scene.last_frame - scene.first_frame + 1) * _TRAIL_BOXES // max(run.box_count, 1)
    tracks = current_tracks(run, scene.first_frame, scene.first_frame + frames)
    points = Layout(anchor="feet" if request.GET.get("anchor") == "feet" else "centre").anchors(tracks.box)
    step = 1 + len(tracks) // _TRAIL_POINTS
    paths = [
        (colour_of(track), " ".join(map("{:.1f}".format, points[np.r_[rows[::step], rows[-1]]].ravel())))
        for track, rows in tracks.rows_by_id().items()
    ]
    return render(request, "measures/trails.svg", {"video": run.video, "paths": paths}, "image/svg+xml")


@run_json(Ability.EDIT, "POST")
@transaction.atomic
def save(request: HttpRequest, run: Run) -> dict[str, int]:
    """Replace the layout of the run's video, unless someone else has meanwhile."""
    draft = Draft.model_validate_json(request.body)
    layouts.describe(run.video, start=draft.start)
    if draft.gaps_s:
        correct_gaps(run.video, draft.gaps_s)
    return {
        "revision": layouts.set_layout(
            run.video, checked_layout(draft.layout), over_revision=draft.revision, user=signed_in(request)
        )
    }


@run_json(Ability.EDIT, "POST")
def load(request: HttpRequest, run: Run) -> dict[str, Any]:
    """The layout that a layout file or a Tsai calibration gives. The editor saves it, and so can undo it."""
    if "file" not in request.FILES:
        raise InputError("Choose a file first.")
    file: Any = request.FILES["file"]
    before, after = layouts.layout_of(run.video), layouts.layout_with_file(run.video, file)
    replaced = {name: value for name, value in before if value != getattr(after, name)}
    if lost := layouts.contents(Layout().model_copy(update=replaced)):
        ask(request, f"{file.name} replaces {lost}. Load it?")
    return after.model_dump()


@run_json(Ability.EDIT, "POST")
def place(request: HttpRequest, run: Run) -> dict[str, Any]:
    """The layout with an apparatus on it. The editor saves it, and so can undo it."""
    return placed(layouts.layout_of(run.video), Placement.model_validate_json(request.body)).model_dump()


@require_GET
def file(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The layout, for another video or for `unbraid measure`."""
    video = measured_run(request, run_id).video
    headers = {"Content-Disposition": content_disposition_header(True, f"{file_stem(video)}-layout.json")}
    return HttpResponse(layout_text(layouts.layout_of(video)), "application/json", headers=headers)
