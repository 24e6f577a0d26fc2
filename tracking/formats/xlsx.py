"""Excel workbooks: the tidy table as one, and anyone's sheets as text."""

import csv
import io
import warnings
from contextlib import closing
from typing import IO

import numpy as np

from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.formats import tidy
from tracking.formats.delimited import Table, Vocabulary
from tracking.formats.export import Export
from tracking.formats.labels import Labels
from tracking.formats.tables import SHEET_ROWS, write_sheets

HEADER = ("frame", "time_s", "id", "x_px", "y_px", "width_px", "height_px", "state", "group", "arena")
_NAMES_HEADER = ("id", "name", "class")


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
    write_sheets(file, {"Tracks": (HEADER, rows), **({"Names": (_NAMES_HEADER, names)} if named else {})})


def sheets_of(data: bytes, name: str) -> dict[str, str]:
    """Each sheet as CSV text, by its title. A sheet that continues the first is joined to it."""
    import openpyxl

    texts: dict[str, io.StringIO] = {}
    size, bounds = 0, limits()
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book,
        ):
            first = book.worksheets[0].title
            for number, sheet in enumerate(book.worksheets, 1):
                continues = sheet.title == f"{first} {number}"
                writer = csv.writer(
                    texts.setdefault(first if continues else sheet.title, io.StringIO()), lineterminator="\n"
                )
                sheet.reset_dimensions()  # A sheet's stated size may be wrong, and would cut it short.
                for count, row in enumerate(sheet.iter_rows(min_row=1 + continues, values_only=True)):
                    if count > SHEET_ROWS:
                        raise ValueError("more rows than a sheet can have")
                    size += writer.writerow(
                        " ".join(cell.split("\n")) if isinstance(cell, str) else cell for cell in row
                    )
                    bounds.check("table_bytes", size, f"{name}, bytes as text")
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its parsers raise.
        raise InputError(f"{name} is a damaged workbook.") from None
    return {title: text.getvalue() for title, text in texts.items()}


def with_names(labels: Labels, sheet: Table) -> Labels:
    """The rows of our own workbook, with what its sheet of names says of them."""
    names, classes = Vocabulary(), Vocabulary()
    if (header := sheet.header(*_NAMES_HEADER)) is None:
        return labels
    values, _ = header.read("id", **{"name": names, "class": classes})
    ids = np.nan_to_num(values["id"], nan=-1).astype(int).tolist()
    by_id = [
        {id: word for id, word in zip(ids, words.spelt(values[title]), strict=True) if word}
        for title, words in (("name", names), ("class", classes))
    ]
    return labels.stating(names=by_id[0], classes=by_id[1])
