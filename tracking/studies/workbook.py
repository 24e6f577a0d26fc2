"""A study as a workbook: in long form for R and pandas, and in the wide form that Prism takes."""

from collections.abc import Iterable, Iterator
from dataclasses import astuple, fields
from itertools import zip_longest
from typing import IO

import numpy as np

from tracking.core.arrays import Floats
from tracking.formats.tables import Row, write_sheets
from tracking.studies.report import Report
from tracking.studies.robustness import trial_values
from tracking.studies.sheet import labels_of
from tracking.studies.statistics import PAIRED, Comparison, Summary

Sheet = tuple[Row, Iterable[Row]]
_SUMMARY, _COMPARISON = ([field.name for field in fields(kind)] for kind in (Summary, Comparison))


def write_report(file: IO[bytes], report: Report) -> None:
    """Every number of the report, and every measure of every trial."""
    binned = ((start_s, *row) for start_s, table in report.binned.items() for row in _long(report, table))
    sheets: dict[str, Sheet] = {
        "Groups": (_SUMMARY, map(astuple, report.groups)),
        "Comparisons": (
            (*_COMPARISON, "least_difference", "greatest_difference", "survives"),
            (
                (*astuple(each.found), *(each.span or (None, None)), each.survives)
                for each in report.robustness
            ),
        ),
        "Notes": (("about", "note"), _notes(report)),
        "Robustness": (
            ("case", *_COMPARISON),
            ((name, *astuple(case)) for each in report.robustness for name, case in each.cases.items()),
        ),
        "Subjects": (("subject", report.by, report.measure), _long(report, report.values)),
        "Trials": _trials(report),
        "Subjects by bin": (("bin_start_s", "subject", report.by, report.measure), binned),
        "Groups by bin": (("bin_start_s", *_SUMMARY), _by_bin(report.binned_groups)),
        "Comparisons by bin": (("bin_start_s", *_COMPARISON), _by_bin(report.binned_comparisons)),
        "Prism column": _prism_column(report),
        "Prism XY": _prism_xy(report),
    }
    write_sheets(file, sheets)


def _cells(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]


def _long(report: Report, values: Floats) -> Iterator[Row]:
    for group, subject in np.argwhere(~np.isnan(values.T)):
        yield report.design.subjects[subject], report.design.groups[group], float(values[subject, group])


def _by_bin(found: dict[float, list[Summary]] | dict[float, list[Comparison]]) -> Iterator[Row]:
    return ((start_s, *astuple(each)) for start_s, some in found.items() for each in some)


def _notes(report: Report) -> Iterator[Row]:
    yield "measure", report.measure
    yield "method", report.method
    yield from ((f"excluded: {name}", reason) for name, reason in report.design.excluded.items())
    for run in report.doubtful_runs:
        yield from (
            (f"counted, but doubtful: {run.name}", text)
            for text in (run.verdict.cautions if run.verdict else ())
        )
    yield from (("note", note) for note in report.notes)


def _trials(report: Report) -> Sheet:
    trials = report.design.trials
    labels = labels_of([trials[0].row])
    values = np.column_stack([trial_values(report.design, measure) for measure in report.measures])
    rows = (
        (
            each.name,
            each.subject,
            *map(each.row.get, labels),
            each.run.verdict and each.run.verdict.level,
            *_cells(row),
        )
        for each, row in zip(trials, values, strict=True)
    )
    return ("file", "subject", *labels, "verdict", *report.measures), rows


def _prism_column(report: Report) -> Sheet:
    """A column for each group. Where subjects repeat, each has a row, as Prism's paired tests need."""
    if any(each.test == PAIRED for each in report.comparisons):
        rows = ((name, *_cells(row)) for name, row in zip(report.design.subjects, report.values, strict=True))
        return ("subject", *report.design.groups), rows
    return report.design.groups, zip_longest(
        *(column[~np.isnan(column)].tolist() for column in report.values.T)
    )


def _prism_xy(report: Report) -> Sheet:
    """A row for each bin, and for each group equally many sub-columns, one for each subject."""
    members = [np.flatnonzero(~np.isnan(column)) for column in report.values.T]
    width = max(map(len, members))
    header = ("bin_start_s", *(group for group in report.design.groups for _ in range(width)))

    def row(table: Floats) -> list[float | None]:
        padded = [
            _cells(table[own, group]) + [None] * (width - len(own)) for group, own in enumerate(members)
        ]
        return [cell for cells in padded for cell in cells]

    return header, ((start_s, *row(table)) for start_s, table in report.binned.items())
