"""Tables of numbers, however they are separated, with the line that each row came from."""

import csv
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.formats.hints import Ambiguous
from tracking.formats.numerals import OTHER_MARK, decimal_mark, is_number, number
from tracking.formats.tables import from_text

BLOCK = 2**20
HEAD_ROWS = 100
_DELIMITERS = (",", ";", "\t", "|", " ")
"""A space stands for any run of spaces and tabs."""
_SPACE_WEIGHT = 2 / 3
"""Spaces part a table that has tabs only if they set half as many numbers free again."""
_NOTHING = {"", "nan", "na", "n/a", "none", "null", "-", "inf", "-inf", "#n/a"}
_SPREADSHEET_ERROR = re.compile(r"#([A-Z/0]+[!?]|N/A)")
_WIDEST_PX = 10_000
_COUNTED = ("frame", "id", "time")
"""These may be any large number. A place such as 919.600 among decimal commas is hardly 919,600."""
_FILLERS = ' \t,;|"\xa0\ufeff\x1a'  # Some Windows tools end a file with Ctrl-Z.


class Vocabulary(dict[str, int]):
    """Gives each word a number when it is first asked for, so that a column of text fits among numbers."""

    def __missing__(self, word: str) -> int:
        return self.setdefault(word, len(self))

    def spelt(self, numbers: Floats) -> np.ndarray:
        """The word behind each number."""
        return np.array([*map(from_text, self)], object)[numbers.astype(int)]


@dataclass(frozen=True)
class Column:
    """Where a column is, and what it may hold besides numbers."""

    index: int
    title: str
    blank: float | None = None
    """What an empty cell means; None if it is an error."""
    words: Mapping[str, int] | None = None
    """For a column of text: a Vocabulary, or the only words allowed, in lower case."""

    def convert(self, cell: str) -> float | None:
        """The value of a cell that is written in the plainest way."""
        if self.words is not None:
            return self.words[cell.strip()]
        return self.blank if cell.lower() in _NOTHING else float(cell)


@dataclass(eq=False)
class Table:
    """A delimited text. Its first rows are at hand, so that a reader can find its header."""

    name: str
    text: str
    mark: str | None = None
    """The decimal mark. This and the delimiter are found from the text, unless they are given."""
    delimiter: str = ""
    first_line: int = 1
    _marks_met: set[str] = field(default_factory=set)
    _is_mark_inferred: bool = False

    def __post_init__(self) -> None:
        self.delimiter = self.delimiter or max(_DELIMITERS, key=self._fit)

    @cached_property
    def head(self) -> dict[int, list[str]]:
        """The cells of the first rows that are not empty, by line."""
        return {line: _split(text, self.delimiter) for line, text in islice(self._rows(0), HEAD_ROWS)}

    def start(self) -> "Table":
        """The first few thousand rows, from which the meaning of columns can be told."""
        return replace(self, text=self.text[: self.text.find("\n", BLOCK // 4) % (len(self.text) + 1)])

    def header(self, *titles: str) -> "Header | None":
        """The first row that has all these titles, in whatever case."""
        wanted = set(map(_key, titles))
        found = (line for line, cells in self.head.items() if wanted <= set(map(_key, cells)))
        return None if (line := next(found, None)) is None else Header(self, line)

    def numbers(self, columns: Sequence[Column], first_line: int, width: int) -> tuple[Floats, Ints]:
        """Values of shape (rows, columns) from a line on, and each row's line. No row may exceed `width`."""
        if self.mark is None:
            self.mark, self._is_mark_inferred = self._decimal_mark(columns, first_line), True
        values: list[Floats] = [np.empty((0, len(columns)))]
        lines = [np.empty(0, np.int64)]
        count, bounds = 0, limits()
        for numbers, texts in self._blocks(first_line):
            count += len(texts) * math.ceil(len(columns) / 10)  # A wide row takes the memory of several.
            bounds.check("rows", count, f"{self.name}, rows")
            block = self._at_once(texts, columns, width)
            values.append(self._one_by_one(numbers, texts, columns, width) if block is None else block)
            lines.append(np.array(numbers))
        return np.concatenate(values), np.concatenate(lines)

    def _blocks(self, first_line: int) -> Iterator[tuple[list[int], list[str]]]:
        """The numbers and texts of lines that hold something. From line 0, comments are among them."""
        start, at = self.first_line, 0
        while at < len(self.text):
            end = self.text.find("\n", at + BLOCK) % (len(self.text) + 1)
            if end - at > 3 * BLOCK:
                raise InputError(f"{self.name}, line {start} or later: the line is too long for a table.")
            lines = self.text[at:end].split("\n")
            kept = [
                number
                for number, text in enumerate(lines, start)
                if number >= first_line and text.lstrip(_FILLERS) and not (first_line and is_comment(text))
            ]
            if kept:
                yield kept, [lines[number - start] for number in kept]
            start, at = start + len(lines), end + 1

    def _rows(self, first_line: int) -> Iterator[tuple[int, str]]:
        return (row for block in self._blocks(first_line) for row in zip(*block, strict=True))

    def _fit(self, delimiter: str) -> tuple[float, int]:
        """The right delimiter sets the most numbers free or, in a bare header, the most names."""
        rows = [_split(text[:1000], delimiter) for _, text in islice(self._rows(0), HEAD_ROWS)]
        numbers = sum(is_number(cell) for cells in rows if len(cells) > 2 for cell in cells)
        # Spaces free all that tabs do, and also the number in a name such as "Arena 1".
        weight = _SPACE_WEIGHT if "\t" in self.text[:BLOCK] else 1
        return (numbers, sum(map(len, rows))) if delimiter != " " else (weight * numbers, 0)

    def _decimal_mark(self, columns: Sequence[Column], first_line: int) -> str:
        has_commas = '"' in self.text if self.delimiter == "," else "," in self.text
        # Spreadsheets that mark thousands with a point part their cells by semicolons or tabs.
        if not has_commas and (self.delimiter in ", " or "." not in self.text):
            return "."
        numeric = [column for column in columns if column.words is None]

        def cells() -> Iterator[tuple[str, str]]:
            for _, text in self._rows(first_line):
                row = _split(text, self.delimiter)
                yield from (
                    (column.title, row[column.index]) for column in numeric if column.index < len(row)
                )

        if mark := decimal_mark(cells()):
            return mark
        title, cell = next(found for found in cells() if number(found[1], ".") != number(found[1], ","))
        raise self._doubt(title, cell)

    def _doubt(self, title: str, cell: str) -> Ambiguous:
        cause = f"{self.name}: in {title} {cell}, the mark may stand before decimals or between thousands."
        return Ambiguous(cause, "decimal", "point", "comma")

    def _at_once(self, texts: list[str], columns: Sequence[Column], width: int) -> Floats | None:
        """Clean rows by NumPy's parser; None if any of them needs a closer look."""
        delimiter = None if self.delimiter == " " else self.delimiter
        counts = {text.count(delimiter) + 1 if delimiter else len(text.split()) for text in texts}
        if self.mark == "," or counts != {width} or any('"' in text for text in texts):
            return None
        may_be_nan = np.isnan([column.blank or 0 for column in columns])
        worded = [column for column in columns if column.words is not None]
        for special in (worded, [*worded, *(column for column in columns if column.blank is not None)]):
            converters: dict[Any, Any] = {column.index: column.convert for column in special}
            wanted = [column.index for column in columns]
            with suppress(ValueError, KeyError):
                values = np.loadtxt(texts, float, None, delimiter, converters, usecols=wanted, ndmin=2)
                if (np.isfinite(values) | np.isnan(values) & may_be_nan).all():
                    return values
        return None

    def _one_by_one(
        self, lines: list[int], texts: list[str], columns: Sequence[Column], width: int
    ) -> Floats:
        values = np.empty((len(texts), len(columns)))
        for row, (line, text) in enumerate(zip(lines, texts, strict=True)):
            cells = _split(text, self.delimiter)
            try:
                if any(cells[width:]):
                    raise ValueError(f"the row has {len(cells)} cells, and the table {width} columns")
                cells += [""] * (width - len(cells))
                values[row] = [self._value(cells[column.index], column) for column in columns]
            except ValueError as error:
                raise InputError(f"{self.name}, line {line}: {error}.") from None
        return values

    def _value(self, cell: str, column: Column) -> float:
        if isinstance(column.words, Vocabulary):
            return column.words[cell]
        if column.words is None and (value := self._number(cell, column.title)) is not None:
            return value
        if column.words and cell.lower() in column.words:
            return column.words[cell.lower()]
        if cell.lower() in _NOTHING and column.blank is not None:
            return column.blank
        if not cell:
            raise ValueError(f"{column.title} is missing")
        expected = f"one of {', '.join(column.words)}" if column.words else "a number"
        raise ValueError(f"{column.title} is {cell[:40]!r}, which is not {expected}")

    def _number(self, cell: str, title: str) -> float | None:
        """A file may mix both decimal marks, as long as none of its numbers could then be thousands."""
        mark = self.mark or "."
        value = number(cell, mark)
        if OTHER_MARK[mark] in cell and is_number(cell):
            if value is None:
                self._marks_met.add("decimals")
                value = number(cell, OTHER_MARK[mark])
            elif number(cell, OTHER_MARK[mark]) is not None:
                self._marks_met.add("thousands")
                if self._is_mark_inferred and abs(value) >= _WIDEST_PX and title.lower() not in _COUNTED:
                    raise self._doubt(title, cell)
            if len(self._marks_met) == 2:
                raise ValueError(f"{title} is {cell}, and the file uses that mark for decimals and thousands")
        return value if value is not None and math.isfinite(value) else None


class ArrayTable(Table):
    """Rows that are numbers already, of shape (rows, columns)."""

    def __init__(self, name: str, rows: np.ndarray) -> None:
        if rows.ndim != 2 or rows.dtype.kind not in "iuf":
            raise InputError(
                f"{name} is no table of numbers: it has the shape {rows.shape}, of {rows.dtype}."
            )
        limits().check("rows", len(rows), f"{name}, rows")
        super().__init__(name, "\n".join(",".join(map(str, row)) for row in rows[:1].tolist()), ".", ",")
        self.rows = rows

    def start(self) -> "Table":
        return ArrayTable(self.name, self.rows[:5000])

    def numbers(self, columns: Sequence[Column], first_line: int, width: int) -> tuple[Floats, Ints]:
        values = self.rows[:, [column.index for column in columns if len(self.rows)]].astype(float)
        for row, place in np.argwhere(~np.isfinite(values))[:1]:
            raise InputError(f"{self.name}, line {row + 1}: {columns[place].title} is not a number.")
        return values.reshape(-1, len(columns)), np.arange(1, len(values) + 1)


@dataclass(frozen=True, eq=False)
class Header:
    """A table's row of titles, through which its columns are read."""

    table: Table
    line: int

    @property
    def titles(self) -> list[str]:
        """As the file spells them."""
        return self.table.head[self.line]

    @cached_property
    def first_line(self) -> int:
        """Where the values begin, past any further rows of words."""
        later = (line for line, cells in self.table.head.items() if line > self.line and _has_number(cells))
        return next(later, max(self.table.head) + 1)

    def place(self, title: str) -> int | None:
        """The first column of this title, in whatever case."""
        return next((at for at, own in enumerate(self.titles) if _key(own) == _key(title)), None)

    def unit(self, place: int) -> str:
        """What stands in a column in the last row above the values, if that is not the titles' row."""
        above = max(line for line in self.table.head if line < self.first_line)
        return "".join(self.table.head[above][place : place + 1]).strip("()[]") if above > self.line else ""

    def read(self, *titles: str, **words: Vocabulary) -> tuple[dict[str, Floats], Ints]:
        """Those of the columns that are there, with NaN for what is missing, and each row's line."""
        columns = [
            Column(place, title, np.nan, words.get(title))
            for title in (*titles, *words)
            if (place := self.place(title)) is not None
        ]
        values, lines = self.table.numbers(columns, self.first_line, len(self.titles))
        return {column.title: found for column, found in zip(columns, values.T, strict=True)}, lines


def is_comment(text: str) -> bool:
    """Whether a line or its first cell begins with #, and not with a spreadsheet's error such as #DIV/0!."""
    return text.startswith("#") and not _SPREADSHEET_ERROR.match(text)


def _key(title: str) -> str:
    """A title as it is compared: xBody is X Body."""
    return re.sub(r"[ _]", "", title.lower())


def _has_number(cells: list[str]) -> bool:
    """A row of nothing but NaN is one of values too: where rows are frames, it must be counted."""
    return not is_comment(cells[0]) and (any(map(is_number, cells)) or {*map(str.lower, cells)} == {"nan"})


def _split(text: str, delimiter: str) -> list[str]:
    cells = text.split(None if delimiter == " " else delimiter)
    if '"' in text:
        with suppress(csv.Error):
            cells = next(csv.reader([text.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells] or [""]
