"""What the page's scripts fetch. No answer grows with the length of the run, except the list of tracks."""

from typing import Any

import numpy as np
from django.core.cache import cache
from django.http import HttpRequest
from pydantic import BaseModel

from tracker_site.dashboards.braid import Braid, braid_of
from tracker_site.dashboards.paths import thinned_paths
from tracker_site.edits.answers import run_json
from tracker_site.edits.reading import Window, current_tracks, log_of, revision, track_classes, track_spans
from tracker_site.footage.truth import stored_truth
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability
from tracking.corrections.edits import LAST_FRAME, FrameNumber

PLOTTED_BOXES = 200_000
"""About the most boxes that the page asks to see in one braid."""
_BODY = ("body_x", "body_y", "heading_deg", "length_px")


class _Span(BaseModel):
    first: FrameNumber = 1
    last: FrameNumber = LAST_FRAME


@run_json(Ability.VIEW)
def tracks(request: HttpRequest, run: Run) -> dict[str, Any]:
    """Each track's id, first frame and last frame; and the names and classes."""
    log = log_of(run)
    spans = [(track, *span) for track, span in track_spans(run, log).items()]
    return {"spans": spans, "names": log.names, "classes": track_classes(run).current}


@run_json(Ability.VIEW)
def boxes(request: HttpRequest, run: Run) -> dict[str, Any]:
    """The boxes of a window, as columns. With `truth`, the video's labels too."""
    frames = Window.model_validate(request.GET.dict()).frames()
    rows = current_tracks(run, *frames)
    columns = {
        "frame": rows.frame,
        "id": rows.id,
        "box": rows.box.round(1),
        "state": rows.state,
        "group": rows.group,
    }
    if "body_x" in rows.attributes:
        body = np.column_stack([rows.attribute(name) for name in _BODY]).astype(float).round(1)
        columns["body"] = np.where(np.isnan(body), None, body)  # type: ignore[call-overload]
    if "truth" in request.GET and (truth := stored_truth(run.video)):
        labels = truth.as_truth().tracks.between(*frames)
        columns["truth"] = np.column_stack([labels.frame, labels.id, labels.box.round(1)])
    return {name: column.tolist() for name, column in columns.items()}


@run_json(Ability.VIEW)
def braid(request: HttpRequest, run: Run) -> Braid:
    """The braid of some frames."""
    span = _Span.model_validate(request.GET.dict())
    last = min(span.last, run.video.frame_count)
    return braid_of(current_tracks(run, span.first, last), last - span.first + 1)


@run_json(Ability.VIEW)
def paths(request: HttpRequest, run: Run) -> Any:
    """The thinned trajectories of some frames."""
    span = _Span.model_validate(request.GET.dict())
    key = f"paths:{run.id}:{revision(run)}:{span.first}:{span.last}"
    return cache.get_or_set(key, lambda: thinned_paths(current_tracks(run, span.first, span.last)))
