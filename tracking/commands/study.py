"""`unbraid study`."""

import io
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, echo

from tracking.commands.common import FpsOption, check_folder, keep_inputs, print_warnings

if TYPE_CHECKING:
    from tracking.studies.report import Report

_WORKBOOK, _RECORD = "study.xlsx", "study.json"


def command(
    sheet: Annotated[Path, Argument(help="CSV or XLSX. Its column `file` names videos or tracks beside it.")],
    by: Annotated[str, Option(metavar="COLUMN", help="The label whose groups are compared.")],
    measure: Annotated[str, Option(metavar="NAME", help="A column of `unbraid measure`.")],
    layout: Annotated[
        Path | None, Option(metavar="FILE", help="Zones and calibration, for all files.")
    ] = None,
    fps: FpsOption = None,
    bin_s: Annotated[
        float | None, Option("--bin", metavar="SECONDS", help="The length of a time bin.")
    ] = None,
    objects: Annotated[int | None, Option(metavar="N", help="Each video holds N animals.")] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="A setting for tracking. Repeatable.")
    ] = None,
    settings: Annotated[Path | None, Option(metavar="FILE", help="Settings as JSON, or a run.json.")] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where the figures, workbook and tracks go.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the result as one JSON object.")] = False,
) -> None:
    """Compare groups of subjects over many videos."""
    from tracking.commands.progress_bars import progress_bars
    from tracking.core.layout import Layout
    from tracking.formats.layout_file import read_layout
    from tracking.pipeline.studying import Recipe, study_files
    from tracking.settings import read_assignments

    flags = {name: value for name, value in {"objects": objects, "fps": fps}.items() if value is not None}
    given = read_assignments(assignments or []) | flags
    if out:
        check_folder(out)
        for name in (_WORKBOOK, _RECORD):
            keep_inputs(out / name, sheet, layout, settings)
    kept = (out or sheet.parent) / "unbraid-tracks"
    recipe = Recipe(settings, given, read_layout(layout) if layout else Layout(), kept)
    with progress_bars() as progress:
        report = study_files(sheet, by, measure, recipe, bin_s, progress)
    if out:
        _save(report, out)
    echo(json.dumps(report.to_json(), indent=2) if as_json else "\n".join(_lines(report)))
    print_warnings(report.notes)
    print_warnings(f"{name} is excluded: {reason}" for name, reason in report.design.excluded.items())
    for run in reversed(report.doubtful_runs):
        print_warnings(
            f"{run.name} is counted. {text}" for text in (run.verdict.cautions if run.verdict else ())
        )
    if out:
        print(f"The figures and {_WORKBOOK} are in {out}", file=sys.stderr)


def _save(report: "Report", out: Path) -> None:
    from tracking.formats.atomic import atomic_write
    from tracking.studies.figures import FIGURES, drawn
    from tracking.studies.workbook import write_report

    write_report(workbook := io.BytesIO(), report)
    files = {_WORKBOOK: workbook.getvalue(), _RECORD: json.dumps(report.to_json(), indent=1).encode()}
    for name in FIGURES:
        files |= {f"{name}.svg": drawn(report, name, "svg"), f"{name}.png": drawn(report, name, "png")}
    for name, data in files.items():
        with atomic_write(out / name) as file:
            file.write(data)


def _lines(report: "Report") -> Iterator[str]:
    from tracking.studies.wording import outcome, rounded, survival

    yield f"{report.measure}, by {report.by}"
    for group in report.groups:
        mean, sd, sem = map(rounded, (group.mean, group.sd, group.sem))
        yield f"  {group.group}: n = {group.n}, mean {mean}, SD {sd}, SEM {sem}"
    for each in report.robustness:
        yield f"\n{each.found.b} less {each.found.a}: {outcome(each.found)}"
        yield f"  {survival(each)}"
        yield from (f"  {name}: {outcome(case)}" for name, case in each.cases.items())
