"""The sheet that says which subject, group and day each video or arena holds."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import PureWindowsPath
from typing import TypeVar

from tracking.core.errors import InputError
from tracking.core.text import text_of
from tracking.formats.tables import from_text
from tracking.formats.xlsx import sheets_of

Row = dict[str, str]
"""Cells by their column's title. The titles of `ROLES` are spelt as there."""
Thing = TypeVar("Thing")

FILE, SUBJECT, ARENA, EXCLUDED, TRIAL_EXCLUDED = ROLES = (
    "file",
    "subject",
    "arena",
    "excluded",
    "trial excluded",
)
MOST_ROWS, MOST_COLUMNS, LONGEST_CELL, MOST_BYTES = 5000, 40, 500, 2**23
_SYNONYMS = {"file name": FILE, "filename": FILE, "subject id": SUBJECT, "exclude": EXCLUDED}
_NO = {"", "no", "n", "false", "0", "-", "na", "n/a", "none"}
_DELIMITERS = ",;\t|"


def read_sheet(data: bytes, name: str) -> list[Row]:
    """The rows under the first header that has `file`, in a CSV file or on any sheet of a workbook."""
    if len(data) > MOST_BYTES:
        raise InputError(f"{name} is too large for a study's sheet: over {MOST_BYTES >> 20} MB.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old or a locked Excel file. Save it as .xlsx or CSV.")
    texts = sheets_of(data, name).values() if data.startswith(b"PK") else [text_of(data, name)]
    for text in texts:
        for delimiter in _DELIMITERS:
            if (rows := _rows(text.rstrip("\x1a"), delimiter, name)) is not None:
                return checked(rows, name)
    raise InputError(f"{name} has no column called file, which names each video.")


def checked(rows: Sequence[Mapping[str, str]], name: str = "The sheet") -> list[Row]:
    """The rows with plain titles and cells, each with every column, or an error that says what is wrong."""
    if not 1 <= len(rows) <= MOST_ROWS:
        raise InputError(f"{name} must have 1 to {MOST_ROWS:,} rows, and has {len(rows):,}.")
    plain = [{title_of(title): _plain(cell) for title, cell in row.items()} for row in rows]
    titles = dict.fromkeys([FILE, *(title for row in plain for title in row)])
    if len(titles) > MOST_COLUMNS or "" in titles:
        raise InputError(f"{name} may have up to {MOST_COLUMNS} columns, each with a title.")
    for number, row in enumerate(plain, 1):
        if not row.get(FILE):
            raise InputError(f"{name}: row {number} below the header names no file.")
        if max(map(len, (*row, *row.values()))) > LONGEST_CELL:
            raise InputError(
                f"{name}: row {number} below the header has over {LONGEST_CELL} letters in a cell."
            )
    return [{title: row.get(title, "") for title in titles} for row in plain]


def title_of(text: str) -> str:
    """A column's title: the name of its role if it has one, or else as it was typed."""
    word = _plain(text.replace("_", " ")).casefold()
    return word if word in ROLES else _SYNONYMS.get(word, _plain(text))


def labels_of(rows: Sequence[Row]) -> list[str]:
    """The columns by which subjects can be grouped."""
    return [
        title for title in (rows[0] if rows else ()) if title not in (FILE, SUBJECT, EXCLUDED, TRIAL_EXCLUDED)
    ]


def reason_in(row: Row, title: str) -> str:
    """Why a row's subject or trial is excluded; nothing where the cell is empty or says no."""
    return "" if row.get(title, "").casefold() in _NO else row[title]


def matches(names: Iterable[str], things: Iterable[tuple[str, Thing]]) -> dict[str, list[Thing]]:
    """For each name, the named things that it fits best.

    The very name fits best. Then folders and case are overlooked, and then an extension that only one has.
    """
    tables: list[dict[str, list[Thing]]] = [{}, {}, {}]
    for name, thing in things:
        for table, key in zip(tables, _keys(name), strict=True):
            table.setdefault(key, []).append(thing)
    exact, folded, stems = tables
    return {
        name: exact.get(plain) or folded.get(base) or stems.get(base) or folded.get(stem) or []
        for name in names
        for plain, base, stem in [_keys(name)]
    }


def _keys(name: str) -> tuple[str, str, str]:
    path = PureWindowsPath(_plain(name).casefold())
    return _plain(name), path.name, path.stem


def _rows(text: str, delimiter: str, name: str) -> list[Row] | None:
    """None if no row has the title `file` when it is cut at this delimiter."""
    lines = _lines(text, delimiter, name)
    titles = next((found for _, cells in lines if FILE in (found := list(map(title_of, cells)))), None)
    if titles is None:
        return None
    if twice := [title for title in titles if title and titles.count(title) > 1]:
        raise InputError(f"{name} has two columns called {twice[0]}.")
    rows = []
    for line, cells in lines:
        if any(map(_plain, cells[len(titles) :])):
            raise InputError(f"{name}, line {line}: the row has more cells than the header.")
        row = {title: from_text(cell) for title, cell in zip(titles, cells, strict=False) if title}
        if list(map(title_of, cells)) != titles and not (cells[0].startswith("#") and not any(cells[1:])):
            rows.append(row)
    return [dict.fromkeys(filter(None, titles), "") | row for row in rows if any(map(_plain, row.values()))]


def _lines(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from ((reader.line_num, cells) for cells in reader if cells)
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: {error}.") from None


def _plain(text: str) -> str:
    return re.sub(r"[\s\x00-\x1f\ufeff\u200b]+", " ", unicodedata.normalize("NFC", text)).strip()
