"""`unbraid measure`."""

import json
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tracking.commands.common import (
    File,
    FpsOption,
    TracksArgument,
    issue_warnings,
    keep_inputs,
    print_warnings,
    tracks_in,
)
from tracking.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from tracking.analytics.study import Study
    from tracking.pipeline.run import Run


def measure(
    tracks: "File | Run",
    *,
    fps: float | None = None,
    layout: File | None = None,
    table: str = "tracks",
    bin_s: float | None = None,
    start: datetime | str | None = None,
) -> list[dict[str, Any]]:
    """The rows of one table of measures: by default a row per track, with `id`, `duration_s`, `distance_px`.

    `tracks` is a run, a `track` folder or a file of tracks; `start` is the local time of the first frame.
    """
    from tracking.analytics.study import records

    found = _study(tracks, fps, layout, table, bin_s, start)
    issue_warnings(found.warnings)
    return records(found.tables[table])


def command(
    tracks: TracksArgument,
    fps: FpsOption = None,
    layout: Annotated[
        Path | None, Option(metavar="FILE", help="Lines, zones and calibration, as the site saves them.")
    ] = None,
    table: Annotated[
        str,
        Option(
            metavar="NAME",
            help="tracks, track_bins, counts, crossings, origin_destination, journeys, visits, occupancy, "
            "merges or pairs.",
        ),
    ] = "tracks",
    bin_s: Annotated[
        float | None, Option("--bin", metavar="SECONDS", help="The length of a time bin.")
    ] = None,
    start: Annotated[
        str | None, Option(metavar="TIME", help="When the video began, such as 2026-05-04T07:52:30.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write the table as .csv, or all tables as .xlsx.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the rows as a JSON list.")] = False,
) -> None:
    """Give distances, speeds, times in zones and counts."""
    from tracking.analytics.study import records

    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"--out takes a name that ends in .csv or .xlsx, not {out}.")
    if out:
        keep_inputs(out, tracks)
    found = _study(tracks, fps, layout, table, bin_s, start)
    print_warnings(found.warnings)
    if out:
        _save(out, found.tables, table)
    rows = found.tables[table]
    if as_json:
        print(json.dumps(records(rows), indent=2))
    elif not out:
        print(
            rows.to_string(index=False, na_rep="", float_format="{:.3f}".format) if len(rows) else "No rows."
        )


def _study(
    tracks: "File | Run",
    fps: float | None,
    layout_file: File | None,
    table: str,
    bin_s: float | None,
    start: datetime | str | None,
) -> "Study":
    from dataclasses import replace

    from tracking.analytics.bins import read_clock
    from tracking.analytics.study import TABLES, Question, study
    from tracking.core.layout import Layout
    from tracking.formats.layout_file import read_layout

    if table not in TABLES:
        raise InputError(f"There is no table {table!r}; choose from {', '.join(TABLES)}.")
    layout = Layout() if layout_file is None else read_layout(layout_file)
    clock = read_clock(str(start)) if start else None
    file = tracks_in(tracks, fps)
    if not len(file.tracks) and file.timeline is None:
        file = file.at_rate(1)
    if file.timeline is None:
        raise InputError(
            f"{file.name} does not say when its frames were taken. Give the frame rate with --fps."
        )
    layout = layout.fitted_to(*file.size) if file.size else layout
    classes = {} if layout.size_classes else file.classes
    found = study(
        file.tracks, Question(file.timeline, layout, bin_s, clock, file.frames, file.names, classes)
    )
    return replace(found, warnings=file.warnings + found.warnings)


def _save(path: Path, tables: dict[str, "pd.DataFrame"], chosen: str) -> None:
    from tracking.analytics.study import filled
    from tracking.formats.atomic import atomic_write
    from tracking.formats.tables import write_csv, write_workbook

    with atomic_write(path) as file:
        if path.suffix.lower() == ".csv":
            write_csv(file, tables[chosen])
        else:
            write_workbook(file, filled(tables))
