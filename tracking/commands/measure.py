"""`unbraid measure`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from tracking.commands.common import FpsOption, ReadOption, TracksArgument, keep_inputs, print_warnings
from tracking.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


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
            help="tracks, track_bins, visits, transitions, bouts, interactions, occupancy, merges, pairs; "
            "counts, crossings, movements, turns, arms, unmatched, peak_hours, timings, speeds, "
            "speed_histogram, headways, journeys or origin_destination.",
        ),
    ] = "tracks",
    bin_s: Annotated[
        float | None, Option("--bin", metavar="SECONDS", help="The length of a time bin.")
    ] = None,
    start: Annotated[
        str | None, Option(metavar="TIME", help="When the video began, such as 2026-05-04T07:52:30.")
    ] = None,
    amendments: Annotated[
        Path | None,
        Option(metavar="FILE", help="Crossings removed, added or reclassed, as the site saves them."),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write the table as .csv, or all tables as .xlsx.")
    ] = None,
    read: ReadOption = None,
    as_json: Annotated[bool, Option("--json", help="Print the rows as a JSON list.")] = False,
) -> None:
    """Give distances, speeds, times in zones and counts."""
    from tracking.analytics.study import records
    from tracking.formats.reading import with_hints
    from tracking.pipeline.measuring import measured

    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"--out takes a name that ends in .csv or .xlsx, not {out}.")
    if out:
        keep_inputs(out, tracks)
    is_workbook = out is not None and out.suffix.lower() == ".xlsx"
    found = measured(
        with_hints(tracks, read),
        fps,
        layout,
        table,
        bin_s,
        start,
        amendments_file=amendments,
        with_all_tables=is_workbook,
    )
    print_warnings(found.warnings)
    if out:
        _save(out, found.tables, table, found.warnings)
    rows = found.tables[table]
    if as_json:
        print(json.dumps(records(rows), indent=2))
    elif not out:
        print(
            rows.to_string(index=False, na_rep="", float_format="{:.3f}".format) if len(rows) else "No rows."
        )


def _save(path: Path, tables: dict[str, "pd.DataFrame"], chosen: str, cautions: tuple[str, ...]) -> None:
    import pandas as pd

    from tracking.analytics.study import filled
    from tracking.formats.atomic import atomic_write
    from tracking.formats.tables import write_csv, write_workbook

    with atomic_write(path) as file:
        if path.suffix.lower() == ".csv":
            write_csv(file, tables[chosen])
        else:
            write_workbook(file, filled(tables | {"about": pd.DataFrame({"cautions": cautions})}))
