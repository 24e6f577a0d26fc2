"""Ground truth, metric reports, other tools' results and comparisons."""

from typing import Annotated, Any
from uuid import UUID

from django.http import Http404, HttpRequest
from ninja import Field, File, Form, Query, Router, Schema, Status, UploadedFile

from tracker_site.api.fields import Pending, TeamChoice, text
from tracker_site.footage import truth
from tracker_site.footage.models import Truth, Video
from tracker_site.footage.reading_options import reading_options
from tracker_site.reports import importing, services
from tracker_site.reports.answers import Answer, Answers
from tracker_site.reports.comparison import MOST_RUNS, combined_rows, differing_settings, entries_by_video
from tracker_site.reports.models import Scoring
from tracker_site.reports.rules import scoring_of
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, current_team, fetch, signed_in
from tracking.core.errors import InputError
from tracking.formats.track_file import TrackFile

router = Router(tags=["Reports"])
Metrics = dict[str, int | float]


class TruthOut(Schema):
    name: str
    labels: int
    warnings: list[str]


class AddedRun(Schema):
    id: UUID
    tracker: str
    warnings: list[str]


class MatchingIn(Schema):
    """Each replaces what was chosen for the video."""

    matching: Scoring.Matching | None = None
    within_px: float | None = Field(None, ge=0.01, le=10_000, description="Implies `matching=within`.")
    every: int | None = Field(None, ge=1, le=1_000_000, description="One frame in so many is labelled.")


class ResultIn(Schema):
    name: Annotated[str, text(80, 0)] = Field("", description="The tool's name; by default the file's.")


class RunsIn(Schema):
    run: list[UUID] = Field(min_length=1, max_length=MOST_RUNS)


class Switch(Schema):
    frame: int
    object: int = Field(description="The label's id.")
    before: int
    after: int


class Stretch(Schema):
    first_frame: int
    last_frame: int
    id: int
    boxes: int


class Parting(Schema):
    frame: int
    first_ids: list[int]
    second_ids: list[int]


class Switches(Schema):
    count: int
    items: list[Switch] = Field(description="The first 500.")


class Stretches(Schema):
    count: int
    items: list[Stretch] = Field(description="The longest 500.")


class Partings(Schema):
    count: int
    items: list[Parting] = Field(description="The first 500.")


class ReportOut(Schema):
    truth: str
    matching: str
    notes: list[str]
    metrics: Metrics
    switches: Switches
    misses: Stretches
    false_boxes: Stretches


class MomentOut(Schema):
    first_frame: int
    last_frame: int
    id: int = Field(description="The label's, or for a false box the track's.")


class LossOut(Schema):
    cause: str
    title: str
    gain: float = Field(description="What mending this cause alone would add to HOTA.")
    moments: list[MomentOut]


class LossesOut(Schema):
    HOTA: float
    ceiling: float | None = Field(description="The HOTA of the run's detections with perfect ids.")
    causes: list[LossOut]


class DisagreementOut(Schema):
    agreement: float = Field(description="The two runs' IDF1 against each other.")
    partings: Partings
    only_first: Stretches
    only_second: Stretches


class ComparedRun(Schema):
    id: UUID
    video: UUID
    label: str
    metrics: Metrics | None
    error: str


class CombinedRow(Schema):
    label: str
    runs: list[UUID]
    metrics: Metrics


class ComparisonOut(Schema):
    runs: list[ComparedRun]
    combined: list[CombinedRow]
    settings: dict[str, list[Any]] = Field(description="Those that differ, in the order of `runs`.")


@router.get("/videos/{uuid:video_id}/truth", response=TruthOut)
def get_truth(request: HttpRequest, video_id: UUID) -> TruthOut:
    """What the video's ground truth is."""
    return _described(truth.stored_truth(fetch(request, Video, video_id, Ability.VIEW)))


@router.post("/videos/{uuid:video_id}/truth", response={201: TruthOut})
def set_truth(request: HttpRequest, video_id: UUID, file: File[UploadedFile]) -> Status:
    """Add or replace the video's ground truth."""
    video = fetch(request, Video, video_id, Ability.EDIT)
    with reading_options(request, "file") as hints:
        return Status(201, _described(truth.set_truth(video, file, hints)))


@router.delete("/videos/{uuid:video_id}/truth", response={204: None})
def remove_truth(request: HttpRequest, video_id: UUID) -> Status:
    """Leave the video without ground truth."""
    Truth.objects.filter(video=fetch(request, Video, video_id, Ability.EDIT)).delete()
    return Status(204, None)


@router.post("/runs/{uuid:run_id}/promote", response={201: TruthOut})
def promote_run(request: HttpRequest, run_id: UUID) -> Status:
    """Make the run's tracks, as they are now, its video's ground truth."""
    return Status(201, _described(services.promote(fetch(request, Run, run_id, Ability.EDIT))))


@router.post("/videos/{uuid:video_id}/results", response={201: AddedRun})
def import_result(
    request: HttpRequest,
    video_id: UUID,
    file: File[UploadedFile],
    form: Form[ResultIn],
) -> Status:
    """Keep another tool's tracks as a finished run."""
    video = fetch(request, Video, video_id, Ability.EDIT)
    with reading_options(request, "file") as hints:
        return Status(201, importing.import_result(video, file, signed_in(request), form.name, hints))


@router.post("/tracks", response={201: AddedRun})
def open_tracks(request: HttpRequest, file: File[UploadedFile], team: TeamChoice = None) -> Status:
    """Keep another tool's tracks as a finished run, without their video."""
    owner = current_team(request, Ability.EDIT)
    with reading_options(request, "file") as hints:
        return Status(201, importing.open_tracks(owner, file, signed_in(request), hints))


@router.post("/runs/{uuid:run_id}/all-trackers", response={201: list[AddedRun]})
def run_all_trackers(request: HttpRequest, run_id: UUID) -> Status:
    """A run of each tracker with this run's detections and settings. None is started twice."""
    run = fetch(request, Run, run_id, Ability.EDIT)
    return Status(201, services.run_all_trackers(run.video, signed_in(request), run))


@router.get("/runs/{uuid:run_id}/report", response={200: ReportOut, 202: Pending})
def get_report(request: HttpRequest, run_id: UUID, chosen: Query[MatchingIn]) -> Status:
    """Every metric and the main errors, with edits applied. For a long run it answers 202 at first."""
    run = fetch(request, Run, run_id, Ability.VIEW)
    services.need_result(run)
    scoring = scoring_of(run.video)
    implied = {"matching": Scoring.Matching.WITHIN} if chosen.within_px else {}
    for name, value in (implied | chosen.model_dump(exclude_none=True)).items():
        setattr(scoring, name, value)
    return _sent(Answers().score(run, scoring))


@router.get("/runs/{uuid:run_id}/losses", response={200: LossesOut, 202: Pending})
def get_losses(request: HttpRequest, run_id: UUID) -> Status:
    """The lost HOTA by cause, each with its worst moments. For a long run it answers 202 at first."""
    run = fetch(request, Run, run_id, Ability.VIEW)
    services.need_result(run)
    return _sent(Answers().losses(run))


@router.get("/runs/{uuid:run_id}/disagreement/{uuid:other_id}", response={200: DisagreementOut, 202: Pending})
def get_disagreement(request: HttpRequest, run_id: UUID, other_id: UUID) -> Status:
    """Where two runs of one video differ. It takes no ground truth."""
    run, other = (fetch(request, Run, pk, Ability.VIEW) for pk in (run_id, other_id))
    services.need_result(run)
    services.need_result(other)
    if run.video_id != other.video_id:
        raise InputError("The two runs are of different videos.")
    return _sent(Answers().disagreement(run, other))


@router.get("/comparison", response={200: ComparisonOut, 202: Pending})
def compare_runs(request: HttpRequest, chosen: Query[RunsIn]) -> Status:
    """The metrics of each `run`, the settings that differ and, over several videos, a row per tracker."""
    by_video = entries_by_video(
        [fetch(request, Run, pk, Ability.VIEW) for pk in dict.fromkeys(chosen.run)], Answers()
    )
    entries = [entry for entries in by_video.values() for entry in entries]
    if any(entry.answer.job for entry in entries):
        return Status(202, Pending())
    runs = [
        ComparedRun(id=e.run.pk, video=e.run.video_id, label=e.label, metrics=e.metrics, error=e.answer.error)
        for e in entries
    ]
    combined = [
        CombinedRow(label=row.label, runs=[run.pk for run in row.runs], metrics=row.metrics)
        for row in combined_rows(by_video)
    ]
    settings = differing_settings([entry.run for entry in entries])
    return Status(200, ComparisonOut(runs=runs, combined=combined, settings=settings))


def _described(labels: TrackFile | None) -> TruthOut:
    if labels is None:
        raise Http404("The video has no ground truth.")
    return TruthOut(name=labels.name, labels=len(labels.as_truth().tracks), warnings=list(labels.warnings))


def _sent(answer: Answer) -> Status:
    if answer.job:
        return Status(202, Pending())
    if answer.finding is None:
        raise InputError(answer.error or "The video has no ground truth.")
    return Status(200, answer.finding)
