"""A run's tracks, with their edits, as a file for another tool."""

from pathlib import PurePosixPath
from tempfile import TemporaryFile

from django.http import FileResponse
from django.utils.text import slugify

from tracker_site.edits.reading import current_tracks, track_classes, track_names
from tracker_site.jobs.scratch import scratch_folder
from tracker_site.measures.layouts import layout_of
from tracker_site.reports.services import need_result
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracking.formats.writing import format_named, write_tracks


def export_response(run: Run, format_name: str) -> FileResponse:
    """The download. It is written whole before any of it is sent, so that a refusal is never half a file."""
    wanted = format_named(format_name)
    need_result(run)
    layout = layout_of(run.video)
    file = TemporaryFile(dir=scratch_folder())  # noqa: SIM115 (the response closes it)
    try:
        write_tracks(
            file,
            format_name,
            current_tracks(run),
            stored_scene(run).timeline,
            names=track_names(run),
            classes=track_classes(run).current,
            calibration=layout.calibration,
            by_feet=layout.anchor == "feet",
        )
    except BaseException:
        file.close()
        raise
    file.seek(0)
    name = file_name(run, format_name, wanted.suffix)
    response = FileResponse(file, as_attachment=True, filename=name, content_type=wanted.media_type)
    response.is_for_program = not wanted.is_for_people  # type: ignore[attr-defined]
    return response


def file_name(run: Run, kind: str, suffix: str) -> str:
    """A name that tells a run's downloads apart, and that any file system takes."""
    words = (PurePosixPath(run.video.name).stem, str(run), kind.replace(suffix[1:], ""))
    return slugify(" ".join(word[:40] for word in words), allow_unicode=True) + suffix
