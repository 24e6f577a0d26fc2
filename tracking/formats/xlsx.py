"""The tidy table as an Excel workbook."""

import warnings
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from tempfile import TemporaryFile
from typing import IO

from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.formats import tidy
from tracking.formats.export import Export
from tracking.formats.tables import SHEET_ROWS, Row, csv_line, write_sheets

HEADER = ("frame", "time_s", "id", "x_px", "y_px", "width_px", "height_px", "state", "group", "arena")


def write(file: IO[bytes], export: Export) -> None:
    """A sheet of tracks, and one of their names and classes if any has one."""
    timeline = export.times()
    rows = (
        row
        for batch in export.batches()
        for row in zip(*(column.tolist() for column in tidy.columns(batch, timeline)), strict=True)
    )
    named = sorted({*export.names, *export.classes})
    names = ((id, export.names.get(id), export.classes.get(id)) for id in named)
    write_sheets(
        file, {"Tracks": (HEADER, rows), **({"Names": (("id", "name", "class"), names)} if named else {})}
    )


def as_csv(file: IO[bytes], name: str) -> IO[bytes]:
    """A temporary file with the first sheet's rows, and those of the sheets that continue it."""
    text, bounds = TemporaryFile(), limits()  # noqa: SIM115
    try:
        with warnings.catch_warnings(action="ignore"):
            for row in _rows(file):
                text.write(csv_line(row))
                bounds.check("table_bytes", text.tell(), f"{name}, bytes as text")
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        text.close()
        raise (
            error if isinstance(error, InputError) else InputError(f"{name} is a damaged workbook.")
        ) from None
    return text


def _rows(file: IO[bytes]) -> Iterator[Row]:
    import openpyxl

    with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
        first, *others = book.worksheets
        further = [
            sheet for number, sheet in enumerate(others, 2) if sheet.title == f"{first.title} {number}"
        ]
        for sheet in (first, *further):
            sheet.reset_dimensions()  # A sheet's stated size may be wrong, and would cut it short.
            rows = sheet.iter_rows(min_row=1 if sheet is first else 2, values_only=True)
            yield from islice(rows, SHEET_ROWS)
            if next(rows, None) is not None:
                raise ValueError("more rows than a sheet can have")
