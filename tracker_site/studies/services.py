"""Making and changing studies. Callers have checked access to the study and to the videos that they name."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.core.files import File
from django.db import transaction
from django.utils import timezone

from tracker_site.footage.models import Video
from tracker_site.jobs import queue
from tracker_site.measures.layouts import setups_of
from tracker_site.runs.choice import candidates, chosen_run_id
from tracker_site.studies.models import SheetRow, Study, StudyLink
from tracker_site.teams.models import Team
from tracking.core.errors import InputError
from tracking.studies import sheet
from tracking.studies.sheet import EXCLUDED, FILE, SUBJECT, Row


@transaction.atomic
def create_study(team: Team, name: str, videos: Sequence[Video], rows: Sequence[Row] = ()) -> Study:
    """A study of a sheet's rows, or else of the videos with their labels."""
    if any(video.team_id != team.pk for video in videos):
        raise InputError("A study's videos must all belong to its team.")
    if not rows and not videos:
        raise InputError("Choose a sheet, or tick some videos in the library first.")
    study = Study.objects.create(team=team, name=name)
    if rows:
        set_sheet(study, rows, videos)
    else:
        labels = [{FILE: "", SUBJECT: ""} | dict(setup.labels) for setup in setups_of(videos)]
        rows = sheet.checked([own | {FILE: video.name} for own, video in zip(labels, videos, strict=True)])
        _store(study, rows if sheet.labels_of(rows) else [row | {"group": ""} for row in rows], videos)
    setups = setups_of(row.video for row in study.rows.select_related("video") if row.video)
    if not all(setup.layout for setup in setups):
        change(study, layout_video=next((setup.video for setup in setups if setup.layout), None))
    return study


def change(study: Study, **choices: Any) -> None:
    """Save some of the study's own fields."""
    if (video := choices.get("layout_video")) and video.team_id != study.team_id:
        raise InputError("The layout must be that of one of the team's videos.")
    for name, value in choices.items():
        setattr(study, name, value)
    study.save(update_fields=list(choices))


@transaction.atomic
def delete_study(study: Study) -> None:
    """Its videos and runs stay."""
    queue.forget_subject(study.pk)
    study.delete()


def uploaded_rows(file: File) -> list[Row]:
    """The rows of a CSV file or a workbook."""
    return sheet.read_sheet(file.read(sheet.MOST_BYTES + 1), file.name or "The sheet")


def rows_of(study: Study, stored: Iterable[SheetRow] | None = None) -> list[Row]:
    """The sheet as the engine takes it."""
    rows = study.rows.all() if stored is None else stored
    return [{title: row.cells.get(title, "") for title in study.columns} for row in rows]


@transaction.atomic
def set_sheet(study: Study, rows: Sequence[Mapping[str, str]], ticked: Sequence[Video] = ()) -> None:
    """Replace the sheet. A ticked video that it does not name gets a row, so that it is not overlooked."""
    _lock(study)
    checked = sheet.checked(rows)
    videos = _matched(study, [row[FILE] for row in checked], ticked)
    unnamed = [video for video in ticked if video not in videos]
    _store(study, [*checked, *({FILE: video.name} for video in unnamed)], [*videos, *unnamed])


@transaction.atomic
def set_cell(study: Study, row_id: int, title: str, text: str) -> None:
    """Change one cell. A new file name is matched anew."""
    row = _row(study, row_id)
    if title not in study.columns:
        raise InputError(f"The sheet has no column {title!r}. Reload the page.")
    row.cells = sheet.checked([row.cells | {title: text}], "The changed sheet")[0]
    if title == FILE:
        row.video, row.run = _matched(study, [row.cells[FILE]])[0], None
    row.save()


@transaction.atomic
def choose_run(study: Study, row_id: int, run_id: str) -> None:
    """Take another of a video's finished runs, in all its rows."""
    row = _row(study, row_id)
    if run_id not in map(str, candidates().filter(video=row.video_id).values_list("pk", flat=True)):
        raise InputError("That is no finished run of this video.")
    study.rows.filter(video=row.video_id).update(run=run_id)


@transaction.atomic
def add_column(study: Study, title: str) -> None:
    """Add an empty one, unless it is there."""
    _lock(study)
    change(study, columns=list(sheet.checked([dict.fromkeys([*study.columns, title], "-")])[0]))


@transaction.atomic
def copy_row(study: Study, row_id: int) -> None:
    """Add a row like this one, as for another arena of its video."""
    row = _row(study, row_id)
    if study.rows.count() >= sheet.MOST_ROWS:
        raise InputError(f"A sheet has at most {sheet.MOST_ROWS:,} rows.")
    study.rows.create(cells=row.cells, video=row.video, run=row.run)


@transaction.atomic
def remove_row(study: Study, row_id: int) -> None:
    """Take a row out. Unlike an exclusion, this leaves no trace in the report."""
    row = _row(study, row_id)
    if study.rows.count() == 1:
        raise InputError("A study needs at least one row.")
    row.delete()


@transaction.atomic
def match_again(study: Study) -> None:
    """Look for the videos of the rows that have none."""
    _lock(study)
    rows = list(study.rows.filter(video=None))
    for row, video in zip(rows, _matched(study, [row.cells[FILE] for row in rows]), strict=True):
        row.video = video
    SheetRow.objects.bulk_update(rows, ["video"], batch_size=500)


def add_link(study: Study, author: User, days: int) -> StudyLink:
    """A link to the result, which works for so many days."""
    return study.links.create(team=study.team, author=author, expires=timezone.now() + timedelta(days=days))


def _matched(study: Study, names: Sequence[str], ticked: Sequence[Video] = ()) -> list[Video | None]:
    """For each name the one video that fits: among the ticked ones or the study's, or else the team's."""
    everyone = list(study.team.videos.only("name", "team"))
    own = {video.pk for video in ticked} or set(study.rows.values_list("video", flat=True))
    near = sheet.matches(names, ((video.name, video) for video in everyone if video.pk in own))
    far = sheet.matches(names, ((video.name, video) for video in everyone))
    return [found[0] if len(found := near[name] or far[name]) == 1 else None for name in names]


def _store(study: Study, rows: Sequence[Row], videos: Sequence[Video | None]) -> None:
    """Each video keeps the run that it had in this study, or else takes its chosen one."""
    runs = dict(study.team.videos.annotate(run=chosen_run_id()).values_list("pk", "run"))
    runs |= dict(study.rows.exclude(run=None).values_list("video", "run"))
    study.rows.all().delete()
    new = (
        SheetRow(study=study, cells=cells, video=video, run_id=runs[video.pk] if video else None)
        for cells, video in zip(rows, videos, strict=True)
    )
    SheetRow.objects.bulk_create(new, batch_size=500)
    change(study, columns=list(dict.fromkeys([FILE, SUBJECT, *rows[0], EXCLUDED])))


def _lock(study: Study) -> None:
    study.refresh_from_db(from_queryset=Study.objects.select_for_update(no_key=True))


def _row(study: Study, row_id: int) -> SheetRow:
    _lock(study)
    if (row := study.rows.filter(pk=row_id).first()) is None:
        raise InputError("That row is no longer in the sheet. Reload the page.")
    return row
