"""Tables for spreadsheets. Whatever people typed stays text and never becomes a formula."""

import csv
import io
import math
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

SHEET_ROWS = 1_048_576
"""The most that Excel opens."""
_CLOCK_WIDTH = 22
_PICTURE_PX = 740
Row = Sequence[Any]
_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")


def as_text(cell: Any) -> Any:
    """A cell for a CSV file: an apostrophe goes before text that a spreadsheet would run."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_START.match(cell) else cell


def from_text(cell: str) -> str:
    """The reverse of `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA_START.match(cell, 1) else cell


def csv_line(cells: Row) -> bytes:
    """One row of a CSV file."""
    text = io.StringIO()
    csv.writer(text).writerow(map(as_text, cells))  # Its own line end makes it quote both kinds.
    return text.getvalue().removesuffix("\r\n").encode() + b"\n"


def write_csv(file: IO[bytes], table: "pd.DataFrame") -> None:
    """A table in UTF-8, without its index."""
    file.write(csv_line(list(table.columns)))
    file.writelines(map(csv_line, _rows(table)))


def write_workbook(
    file: IO[bytes], tables: Mapping[str, "pd.DataFrame"], pictures: Sequence[bytes] = ()
) -> None:
    """A sheet per table, without its index. The PNG pictures go side by side below the first."""
    write_sheets(
        file, {title: (list(table.columns), _rows(table)) for title, table in tables.items()}, pictures
    )


def write_sheets(
    file: IO[bytes], sheets: Mapping[str, tuple[Row, Iterable[Row]]], pictures: Sequence[bytes] = ()
) -> None:
    """A sheet per header and rows. What does not fit goes on in "Title 2", "Title 3" and so on."""
    from xlsxwriter.exceptions import FileCreateError

    packed = io.BytesIO()  # On a full disk XlsxWriter would leave its zip open, to fail again later.
    try:
        with tempfile.TemporaryDirectory(prefix="unbraid-", ignore_cleanup_errors=True) as scratch:
            _write_book(packed, sheets, pictures, scratch)
    except FileCreateError as error:
        raise error.args[0] from None  # The OSError itself, such as a full disk's.
    file.write(packed.getbuffer())


def _write_book(
    file: IO[bytes], sheets: Mapping[str, tuple[Row, Iterable[Row]]], pictures: Sequence[bytes], scratch: str
) -> None:
    import xlsxwriter

    options = {
        "tmpdir": scratch,
        "constant_memory": True,
        "remove_timezone": True,
        "use_zip64": True,
        "default_date_format": "yyyy-mm-dd hh:mm:ss",
    }
    with xlsxwriter.Workbook(file, options) as book:
        for title, (header, rows) in sheets.items():
            sheet, line = _add_sheet(book, title, header), 0
            for row in rows:
                if (line := line + 1) == SHEET_ROWS:
                    sheet, line = _add_sheet(book, title, header), 1
                for place, cell in enumerate(row):
                    _write_cell(sheet, line, place, cell)
            for place, png in enumerate(pictures if title == next(iter(sheets)) else ()):
                placing = {"image_data": io.BytesIO(png), "x_offset": _PICTURE_PX * place}
                sheet.insert_image(line + 2, 0, "picture.png", placing)


def _add_sheet(book: Any, title: str, header: Row) -> Any:
    stem = re.sub(r"[\[\]:*?/\\']", " ", title)[:27].strip() or "Sheet"
    taken = {sheet.name.lower() for sheet in book.worksheets()}
    choices = [stem, *(f"{stem} {number}" for number in range(2, len(taken) + 2))]
    sheet = book.add_worksheet(next(name for name in choices if name.lower() not in taken))
    bold = book.add_format({"bold": True})
    for place, name in enumerate(map(str, header)):
        sheet.set_column(place, place, min(max(len(name) + 3, 11), 40))
        _write_text(sheet, 0, place, name, bold)
    sheet.freeze_panes(1, 0)
    return sheet


def _write_cell(sheet: Any, line: int, place: int, cell: Any) -> None:
    if cell is None or cell == "":
        return
    if isinstance(cell, datetime):
        sheet.set_column(place, place, _CLOCK_WIDTH)  # A time that does not fit shows as ###.
    if isinstance(cell, bool | datetime) or (isinstance(cell, int | float) and math.isfinite(cell)):
        sheet.write(line, place, cell)
    else:
        _write_text(sheet, line, place, str(cell))


def _write_text(sheet: Any, line: int, place: int, text: str, style: Any = None) -> None:
    # XlsxWriter takes <r>...</r> for ready-made XML; a space after it keeps it text.
    sheet.write_string(line, place, text + " " if text.endswith("</r>") else text, style)


def _rows(table: "pd.DataFrame") -> Iterator[Row]:
    """Rows of plain Python values, with None for what is missing."""
    for start in range(0, len(table), 20_000):
        part = table.iloc[start : start + 20_000].astype(object)
        yield from part.where(part.notna(), None).itertuples(index=False, name=None)
