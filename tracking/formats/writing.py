"""Tracks to a file, in any format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING

from tracking.core.errors import InputError
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks
from tracking.formats import detailed, mot, tidy, xlsx
from tracking.formats.export import Export
from tracking.formats.tools import cvat, deeplabcut, petrack

if TYPE_CHECKING:
    from tracking.core.calibration import Calibration


@dataclass(frozen=True)
class Format:
    """A way to write tracks, and whom it is for."""

    write: Callable[[IO[bytes], Export], None]
    title: str
    suffix: str
    media_type: str
    holds: str
    opens_in: str
    needs_times: bool = False
    needs_calibration: bool = False
    is_for_people: bool = False
    """Whether it holds their own words and is opened in a spreadsheet, so that a page marks it as UTF-8."""


WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS = {
    "csv": Format(
        tidy.write,
        "Table",
        ".csv",
        "text/csv",
        "A row per track and frame: time, centre, size, and how it is known.",
        "pandas, R and any spreadsheet",
        needs_times=True,
    ),
    "detailed": Format(
        detailed.write,
        "Detailed table",
        ".csv",
        "text/csv",
        "The same rows with each track's name and class, and its body and heading where they are known.",
        "pandas, R and any spreadsheet",
        is_for_people=True,
        needs_times=True,
    ),
    "xlsx": Format(
        xlsx.write,
        "Workbook",
        ".xlsx",
        WORKBOOK,
        "The same table, with units in its headings and the tracks' names.",
        "Excel and LibreOffice",
        needs_times=True,
    ),
    "mot": Format(
        mot.write,
        "MOTChallenge",
        ".txt",
        "text/plain",
        "Boxes in the form that benchmarks score.",
        "TrackEval",
    ),
    "cvat": Format(
        cvat.write,
        "CVAT MOT 1.1",
        ".zip",
        "application/zip",
        "Boxes to go on labelling from.",
        "CVAT and Datumaro",
    ),
    "deeplabcut": Format(
        deeplabcut.write,
        "DeepLabCut",
        ".csv",
        "text/csv",
        "A row per frame, with each animal's centre and corners.",
        "movement",
    ),
    "petrack": Format(
        petrack.write,
        "PeTrack",
        ".txt",
        "text/plain",
        "Places on the ground, in metres.",
        "PedPy",
        needs_times=True,
        needs_calibration=True,
    ),
}


def format_named(name: str) -> Format:
    """A format by the name that users give."""
    if name not in FORMATS:
        raise InputError(f"There is no format {name!r}. Choose from {', '.join(FORMATS)}.")
    return FORMATS[name]


def write_tracks(
    file: IO[bytes],
    format: str,
    tracks: Tracks,
    timeline: Timeline | None = None,
    *,
    names: Mapping[int, str] | None = None,
    classes: Mapping[int, str] | None = None,
    calibration: "Calibration | None" = None,
    by_feet: bool = False,
) -> None:
    """Write tracks to a binary file. Each format takes what it has room for; see `Export`."""
    export = Export(tracks, timeline, names or {}, classes or {}, calibration, by_feet)
    format_named(format).write(file, export)
