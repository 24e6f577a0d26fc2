"""A run's tracks as they now are, its doubts, and the edits that repair it."""

from datetime import datetime
from typing import Any, Literal
from uuid import UUID

from django.http import HttpRequest, HttpResponseBase
from ninja import Field, Query, Router, Schema, Status
from ninja.pagination import paginate

from tracker_site.dashboards import overlays
from tracker_site.dashboards.views.pictures import send_overlay
from tracker_site.edits import services
from tracker_site.edits.answers import finished_run
from tracker_site.edits.models import LogEntry
from tracker_site.edits.reading import Window, current_tracks, entry_of, log_of, track_classes, track_spans
from tracker_site.edits.review import moment_at, queue_of
from tracker_site.jobs.models import Job
from tracker_site.teams.access import Ability, signed_in
from tracking.core.attributes import ATTRIBUTES
from tracking.core.result import DoubtKind
from tracking.core.tracks import State
from tracking.corrections.edits import Edit
from tracking.corrections.review import Moment

router = Router(tags=["Review and repair"])


class TrackOut(Schema):
    """One identity."""

    id: int
    name: str
    class_name: str = Field(description="As a person chose it, or else as it was detected; empty if unknown.")
    first_frame: int
    last_frame: int


class BoxOut(Schema):
    """One identity in one frame."""

    frame: int
    id: int
    box: tuple[float, float, float, float] = Field(description="Left, top, width, height in pixels.")
    state: Literal["observed", "merged", "interpolated", "edited", "hidden"]
    group: int = Field(description="Shared by the members of one merged blob; 0 when alone.")
    attributes: dict[str, float] = Field(description=f"Those that are known of {', '.join(ATTRIBUTES)}.")


class DoubtOut(Schema):
    """A moment at which the tracks could be wrong."""

    number: int
    kind: DoubtKind
    first_frame: int
    last_frame: int
    ids: list[int]
    doubt: float = Field(description="From 0, certain, to 1, a toss of a coin.")
    box: tuple[float, float, float, float] | None = Field(description="Where something was missed.")


class LogEntryOut(Schema):
    """A line of the log."""

    number: int
    author: str = Field(validation_alias="author_now")
    created: datetime
    action: Literal["edit", "undo", "redo"]
    origin: int = Field(description="The number of the entry that first made the edit.")
    edit: Edit
    tracks: list[int] = Field(description="The ids whose boxes changed. A new track's is the last.")
    summary: str = Field(description="What it did, in words, with any side effect.")

    @staticmethod
    def resolve_summary(row: LogEntry) -> str:
        return str(entry_of(row))

    @staticmethod
    def resolve_edit(row: LogEntry) -> Edit:
        return entry_of(row).change.edit

    @staticmethod
    def resolve_tracks(row: LogEntry) -> list[int]:
        return entry_of(row).change.tracks


class OverlayOut(Schema):
    """The rendering of the video with its tracks."""

    status: Literal["queued", "running", "done", "failed", "cancelled"]
    progress: float
    error: str


@router.get("/runs/{uuid:run_id}/tracks", response=list[TrackOut])
@paginate
def list_tracks(request: HttpRequest, run_id: UUID) -> list[dict[str, Any]]:
    """The tracks with their names and classes, edits applied."""
    run = finished_run(request, run_id, Ability.VIEW)
    log = log_of(run)
    names, classes = log.names, track_classes(run).current
    return [
        {
            "id": track,
            "name": names.get(track, ""),
            "class_name": classes.get(track, ""),
            "first_frame": first,
            "last_frame": last,
        }
        for track, (first, last) in track_spans(run, log).items()
    ]


@router.get("/runs/{uuid:run_id}/boxes", response=list[BoxOut])
def list_boxes(request: HttpRequest, run_id: UUID, window: Query[Window]) -> list[dict[str, Any]]:
    """The boxes in a window of frames, edits applied. For a whole run, use its export."""
    tracks = current_tracks(finished_run(request, run_id, Ability.VIEW), *window.frames())
    columns = (tracks.frame, tracks.id, tracks.box.round(3), tracks.state, tracks.group)
    rows = [
        {"frame": frame, "id": track, "box": box, "state": State(state).name.lower(), "group": group}
        for frame, track, box, state, group in zip(*(column.tolist() for column in columns), strict=True)
    ]
    return [row | {"attributes": tracks.known_attributes(index)} for index, row in enumerate(rows)]


@router.get("/runs/{uuid:run_id}/doubts", response=list[DoubtOut])
@paginate
def list_doubts(request: HttpRequest, run_id: UUID) -> list[dict[str, Any]]:
    """The doubts that are still open, most doubtful first."""
    queue = queue_of(finished_run(request, run_id, Ability.VIEW))
    return [{"number": number, **vars(doubt)} for number, doubt in queue.doubts.items()]


@router.get("/runs/{uuid:run_id}/doubts/{int:number}", response=Moment)
def get_doubt(request: HttpRequest, run_id: UUID, number: int) -> Moment:
    """Who went into an open doubt, who came out, and the edit to post if the tracker was wrong."""
    return moment_at(finished_run(request, run_id, Ability.VIEW), number)


@router.get("/runs/{uuid:run_id}/edits", response=list[LogEntryOut])
@paginate
def list_edits(request: HttpRequest, run_id: UUID) -> Any:
    """The log, oldest first."""
    return finished_run(request, run_id, Ability.COMMENT).log_entries.select_related("user")


@router.post("/runs/{uuid:run_id}/edits", response={201: LogEntryOut})
def make_edit(request: HttpRequest, run_id: UUID, proposal: services.Proposal) -> Status[LogEntry]:
    """Swap, split, join, delete, place a box, name a track, or accept a doubt."""
    run = finished_run(request, run_id, Ability.EDIT)
    return Status(201, services.make_edit(run, signed_in(request), proposal))


@router.post("/runs/{uuid:run_id}/edits/undo", response={201: LogEntryOut})
def undo_edit(request: HttpRequest, run_id: UUID, undoing: services.Undoing) -> Status[LogEntry]:
    """Take an edit back. 409 if a later one builds on it."""
    run = finished_run(request, run_id, Ability.EDIT)
    return Status(201, services.undo(run, signed_in(request), undoing.edit))


@router.post("/runs/{uuid:run_id}/edits/redo", response={201: LogEntryOut})
def redo_edit(request: HttpRequest, run_id: UUID) -> Status[LogEntry]:
    """Make again what you undid last. 409 if its tracks have changed since."""
    run = finished_run(request, run_id, Ability.EDIT)
    return Status(201, services.redo(run, signed_in(request)))


@router.post("/runs/{uuid:run_id}/overlay", response=OverlayOut)
def render_overlay(request: HttpRequest, run_id: UUID, blurred: bool = False) -> Job:
    """Have the tracks drawn on the video. Ask again to see how far it is: the work is done once."""
    return overlays.ask_for(finished_run(request, run_id, Ability.PICTURES), blurred)


@router.get("/runs/{uuid:run_id}/overlay")
def download_overlay(request: HttpRequest, run_id: UUID, blurred: bool = False) -> HttpResponseBase:
    """The rendered MP4. 404 until it is done, and again after any later edit."""
    return send_overlay(request, finished_run(request, run_id, Ability.PICTURES), blurred)
