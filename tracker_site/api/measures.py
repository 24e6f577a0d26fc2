"""Layouts, measures, counts and the pooled table."""

from enum import StrEnum
from typing import Annotated, Any
from uuid import UUID

from django.http import FileResponse, HttpRequest
from ninja import Field, File, Query, Router, Schema, Status, UploadedFile

from tracker_site.api.fields import Pending, Request, download, text
from tracker_site.edits.answers import finished_run
from tracker_site.footage.models import Video
from tracker_site.measures import layouts
from tracker_site.measures.clocks import Gap, ShownClock, correct_gaps, shown_clocks
from tracker_site.measures.downloads import WORKBOOK, Format, pool_download, run_download
from tracker_site.measures.pooling import MOST_RUNS, Pool
from tracker_site.measures.studies import Inquiry, leave_long_work
from tracker_site.measures.traffic.amending import Amendment, amend
from tracker_site.measures.traffic.counted import Counted
from tracker_site.measures.traffic.workbook import count_download
from tracker_site.teams.access import Ability, fetch, may, signed_in
from tracking.analytics.apparatus import Placement, placed
from tracking.analytics.study import TABLES, records
from tracking.core.amendments import Amendments
from tracking.core.layout import Layout

router = Router(tags=["Measures"])
_FILE = download(WORKBOOK)
_FILE["responses"][200]["content"] |= download("text/csv")["responses"][200]["content"]
_FILE["responses"][202] = {"description": "A worker has yet to measure it. Ask again."}
TableName = StrEnum("TableName", list(TABLES))  # type: ignore[misc]


class Labelling(Request):
    """What the tables say of a video besides its name."""

    start: Annotated[str, text(40, 0)] = Field(
        "", description="The first frame's time on the spot, such as 2026-05-04T07:52:30. Bins align to it."
    )
    labels: dict[str, str] = Field({}, description="Columns of the pooled table, such as treatment or site.")


class Gaps(Request):
    """The time that a recording lacks."""

    gaps_s: list[Gap] = Field(description="Seconds before each file but the first.")


class Copies(Request):
    """The videos that get a layout."""

    videos: list[UUID] = Field(max_length=MOST_RUNS)


class ClassChoice(Request):
    """A track's class."""

    name: Annotated[str, text(80, 0)] = Field(
        description="One of the layout's; empty to take the choice back."
    )


class TableChoice(Schema):
    """Which table, in which bins."""

    table: TableName = Field(
        TableName("tracks"), description=" ".join(f"`{name}`: {says}" for name, says in TABLES.items())
    )
    bin_s: float | None = Field(None, ge=1e-3, le=1e9, description="By default, a round length that suits.")


class RowsWanted(TableChoice):
    """A page of a table."""

    limit: int = Field(100, ge=1, le=10_000)
    offset: int = Field(0, ge=0, lt=2**31)


class FileWanted(TableChoice):
    """One table as CSV, or all as a workbook."""

    format: Format = "xlsx"


class PoolWanted(FileWanted):
    """The same for many runs."""

    run: list[UUID] = Field(min_length=1, max_length=MOST_RUNS)


class Rows(Schema):
    """A page of a table. The columns' names carry their units."""

    items: list[dict[str, Any]]
    count: int
    bin_s: float
    warnings: list[str]


@router.get("/videos/{uuid:video_id}/layout", response=Layout)
def get_layout(request: HttpRequest, video_id: UUID) -> Layout:
    """The video's lines, zones, size classes and calibration. Saved, this is a layout file."""
    return layouts.layout_of(fetch(request, Video, video_id, Ability.VIEW))


@router.put("/videos/{uuid:video_id}/layout", response=Layout)
def set_layout(request: HttpRequest, video_id: UUID, layout: Layout) -> Layout:
    """Replace the layout. It is scaled from its `picture_size`, whose shape must match if it has a scale."""
    video = fetch(request, Video, video_id, Ability.EDIT)
    layouts.set_layout(video, layout, user=signed_in(request))
    return layouts.layout_of(video)


@router.post("/videos/{uuid:video_id}/layout/file", response=Layout)
def load_layout_file(request: HttpRequest, video_id: UUID, file: File[UploadedFile]) -> Layout:
    """Take a layout file in place of the layout, or a Tsai file as its calibration."""
    video = fetch(request, Video, video_id, Ability.EDIT)
    layouts.set_layout(video, layouts.layout_with_file(video, file))
    return layouts.layout_of(video)


@router.post("/videos/{uuid:video_id}/layout/copies", response={204: None})
def copy_layout(request: HttpRequest, video_id: UUID, copies: Copies) -> Status[None]:
    """Give other videos a copy of this one's layout. Those of another shape keep their own calibration."""
    source = fetch(request, Video, video_id, Ability.VIEW)
    layouts.copy_layout(source, [fetch(request, Video, target, Ability.EDIT) for target in copies.videos])
    return Status(204, None)


@router.post("/videos/{uuid:video_id}/layout/apparatus", response=Layout)
def place_apparatus(request: HttpRequest, video_id: UUID, placement: Placement) -> Layout:
    """Replace the zones, objects, walls and calibration with those of a maze, an arena or a well plate."""
    video = fetch(request, Video, video_id, Ability.EDIT)
    layouts.set_layout(video, placed(layouts.layout_of(video), placement))
    return layouts.layout_of(video)


@router.get("/videos/{uuid:video_id}/labels", response=Labelling)
def get_labels(request: HttpRequest, video_id: UUID) -> Labelling:
    """The video's start time and labels."""
    setup = layouts.setup_of(fetch(request, Video, video_id, Ability.VIEW))
    return Labelling(start=setup.start, labels=dict(setup.labels))


@router.put("/videos/{uuid:video_id}/labels", response=Labelling)
def set_labels(request: HttpRequest, video_id: UUID, labelling: Labelling) -> Labelling:
    """Replace the video's start time and labels."""
    layouts.describe(fetch(request, Video, video_id, Ability.EDIT), **labelling.model_dump())
    return get_labels(request, video_id)


@router.get("/videos/{uuid:video_id}/clocks", response=list[ShownClock])
def get_clocks(request: HttpRequest, video_id: UUID) -> list[ShownClock]:
    """When each file says that it began, and the seconds missing before it. `labels` takes the true start."""
    video = fetch(request, Video, video_id, Ability.VIEW)
    return shown_clocks(layouts.setup_of(video), layouts.layout_of(video).time_zone)


@router.put("/videos/{uuid:video_id}/clocks", response=list[ShownClock])
def set_gaps(request: HttpRequest, video_id: UUID, gaps: Gaps) -> list[ShownClock]:
    """Correct the time that is missing between the files. Measures follow, and nothing is tracked again."""
    correct_gaps(fetch(request, Video, video_id, Ability.EDIT), gaps.gaps_s)
    return get_clocks(request, video_id)


@router.put("/runs/{uuid:run_id}/tracks/{int:track}/class", response={204: None})
def correct_class(request: HttpRequest, run_id: UUID, track: int, choice: ClassChoice) -> Status[None]:
    """Put a track into another class. It is an edit, which can be undone."""
    layouts.correct_class(finished_run(request, run_id, Ability.EDIT), signed_in(request), track, choice.name)
    return Status(204, None)


@router.get("/runs/{uuid:run_id}/measures", response={200: Rows, 202: Pending})
def list_measures(request: HttpRequest, run_id: UUID, wanted: Query[RowsWanted]) -> Rows:
    """The rows of one table, edits applied."""
    inquiry = Inquiry(finished_run(request, run_id, Ability.VIEW), wanted.bin_s, (wanted.table,))
    leave_long_work([inquiry])
    study = inquiry.answer()
    table = study.tables[wanted.table]
    items = records(table.iloc[wanted.offset : wanted.offset + wanted.limit])
    return Rows(items=items, count=len(table), bin_s=study.bins.length_s, warnings=list(study.warnings))


@router.get("/runs/{uuid:run_id}/measures/file", openapi_extra=_FILE)
def download_measures(request: HttpRequest, run_id: UUID, wanted: Query[FileWanted]) -> FileResponse:
    """All tables as a workbook, or one as CSV."""
    inquiry = Inquiry(finished_run(request, run_id, Ability.VIEW), wanted.bin_s)
    return run_download(inquiry, wanted.format, wanted.table)


@router.get("/measures/file", openapi_extra=_FILE)
def download_pooled_measures(request: HttpRequest, wanted: Query[PoolWanted]) -> FileResponse:
    """The same for many runs, with their videos' labels as columns."""
    runs = [finished_run(request, run_id, Ability.VIEW) for run_id in dict.fromkeys(wanted.run)]
    for run in runs:
        # Labels belong to the video, which a shared run does not reach.
        fetch(request, Video, run.video_id, Ability.VIEW)
    return pool_download(Pool.of(runs, wanted.bin_s), wanted.format, wanted.table)


@router.get("/runs/{uuid:run_id}/amendments", response=Amendments)
def get_amendments(request: HttpRequest, run_id: UUID) -> Amendments:
    """What people changed in the count. Saved, this is the file that `unbraid measure --amendments` takes."""
    return Inquiry(finished_run(request, run_id, Ability.VIEW)).amendments


@router.post("/runs/{uuid:run_id}/amendments", response=Amendments)
def amend_count(request: HttpRequest, run_id: UUID, amendment: Amendment) -> Amendments:
    """Remove, restore, add or reclass crossings."""
    amend(finished_run(request, run_id, Ability.EDIT), signed_in(request), amendment)
    return get_amendments(request, run_id)


@router.get("/count/file", openapi_extra=_FILE)
def download_count(request: HttpRequest, wanted: Query[PoolWanted]) -> FileResponse:
    """A traffic count's workbook, or one of its tables as CSV. Consecutive videos of one camera add up."""
    runs = [finished_run(request, run_id, Ability.VIEW) for run_id in dict.fromkeys(wanted.run)]
    with_picture = may(request, runs[0], Ability.PICTURES)
    counted = Counted.of(runs, wanted.bin_s)
    leave_long_work(counted.inquiries)
    return count_download(counted, wanted.format, wanted.table, with_picture=with_picture)
