"""Tables of numbers, however they are separated, with the line that each row came from."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import IO, Any

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.formats.text import line_blocks

HEAD_ROWS = 50
_DELIMITERS = (",", ";", "\t", "|", None)
"""None stands for any run of spaces."""
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d+|\.)?|[.,]\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(
    r"[-+]?\d{1,3}((,\d{3})+\.\d+|(\.\d{3})+,\d+|([ \xa0\u202f]\d{3})+([.,]\d+)?)", re.ASCII
)
_GROUP_MARK = re.compile(r"[ \xa0\u202f]|[.,](?=.*[.,])")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_NOTHING = {"", "nan", "na"}
_FILLERS = ' \t,;|"\xa0\ufeff'


def is_number(cell: str) -> bool:
    """Whether a cell holds a number, with a decimal point or a decimal comma."""
    return _NUMBER.fullmatch(cell) is not None


@dataclass(frozen=True)
class Column:
    """Where a column is, and what it may hold besides numbers."""

    index: int
    title: str
    blank: float | None = None
    """What an empty cell means; None if it is an error."""
    words: Mapping[str, int] = field(default_factory=dict)

    def convert(self, cell: str) -> float | None:
        """The value of a cell that is written in the plainest way."""
        return self.words[cell] if self.words else float(cell) if cell else self.blank


class Table:
    """A delimited text file. Its first rows are at hand, so that a reader can find its header."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        self.file, self.name = file, name
        first = (row for rows in self._rows_from(1) for row in zip(*rows, strict=True))
        sample = dict(islice(first, HEAD_ROWS))
        self.delimiter = max(_DELIMITERS, key=lambda mark: _fit(list(sample.values()), mark))
        self.head = {line: _split(text, self.delimiter) for line, text in sample.items()}
        """The cells of the first rows that are not empty, by line."""
        self._marks = _decimal_marks(self.head.values())

    def numbers(self, columns: Sequence[Column], first_line: int, width: int) -> tuple[Floats, Ints]:
        """Some columns' values from a line on, and the line of each row. No row may be wider than `width`."""
        values: list[Floats] = [np.empty((0, len(columns)))]
        lines = [np.empty(0, np.int64)]
        count, bounds = 0, limits()
        for numbers, texts in self._rows_from(first_line):
            count += len(texts) * math.ceil(len(columns) / 10)  # A wide row takes the memory of several.
            bounds.check("rows", count, f"{self.name}, rows")
            block = self._at_once(texts, columns, width)
            values.append(self._one_by_one(numbers, texts, columns, width) if block is None else block)
            lines.append(np.array(numbers))
        return np.concatenate(values), np.concatenate(lines)

    def _rows_from(self, first_line: int) -> Iterator[tuple[list[int], list[str]]]:
        for start, lines in line_blocks(self.file, self.name):
            kept = [
                number
                for number, text in enumerate(lines, start)
                if number >= first_line and text.lstrip(_FILLERS) and (first_line == 1 or text[0] != "#")
            ]
            if kept:
                yield kept, [lines[number - start] for number in kept]

    def _at_once(self, texts: list[str], columns: Sequence[Column], width: int) -> Floats | None:
        """Clean rows by NumPy's parser; None if any of them needs a closer look."""
        if self.delimiter is None or "," in self._marks:
            return None
        if {text.count(self.delimiter) for text in texts} != {width - 1}:
            return None
        wanted = [column.index for column in columns]
        lenient: dict[Any, Any] = {
            column.index: column.convert for column in columns if column.words or column.blank is not None
        }
        may_be_nan = np.isnan([column.blank or 0 for column in columns])
        with suppress(ValueError, KeyError):
            values = np.loadtxt(
                texts, delimiter=self.delimiter, comments=None, usecols=wanted, converters=lenient, ndmin=2
            )
            if (np.isfinite(values) | np.isnan(values) & may_be_nan).all():
                return values
        return None

    def _one_by_one(
        self, lines: list[int], texts: list[str], columns: Sequence[Column], width: int
    ) -> Floats:
        rows = [_split(text, self.delimiter) for text in texts]
        has_both_marks = len(self._marks | _decimal_marks(rows)) == 2
        values = np.empty((len(texts), len(columns)))
        for row, (line, cells) in enumerate(zip(lines, rows, strict=True)):
            try:
                if any(cells[width:]):
                    raise ValueError(f"the row has {len(cells)} cells, and the table {width} columns")
                values[row] = [_value(cells, column, has_both_marks) for column in columns]
            except ValueError as error:
                raise InputError(f"{self.name}, line {line}: {error}.") from None
        return values


def _value(cells: list[str], column: Column, has_both_marks: bool) -> float:
    cell = cells[column.index] if column.index < len(cells) else ""
    if is_number(cell) and not column.words:
        if has_both_marks and _MAYBE_THOUSANDS.fullmatch(cell):
            raise ValueError(
                f"{column.title} {cell} is ambiguous, as the file has both points and commas in numbers"
            )
        if math.isfinite(value := float(cell.replace(",", "."))):
            return value
    if cell.lower() in column.words:
        return column.words[cell.lower()]
    if cell.lower() in _NOTHING and column.blank is not None:
        return column.blank
    if not cell:
        raise ValueError(f"{column.title} is missing")
    expected = f"one of {', '.join(column.words)}" if column.words else "a number"
    raise ValueError(f"{column.title} is {cell[:40]!r}, which is not {expected}")


def _decimal_marks(rows: Iterable[list[str]]) -> set[str]:
    cells = [cell for row in rows for cell in row]
    return {mark for mark in ".," if any(mark in cell and is_number(cell) for cell in cells)}


def _split(text: str, delimiter: str | None) -> list[str]:
    cells = text.split(delimiter)
    if '"' in text:
        with suppress(csv.Error):
            cells = next(csv.reader([text.strip(" ")], delimiter=delimiter or " ", skipinitialspace=True))
    cells = [cell.strip().replace("\N{MINUS SIGN}", "-") for cell in cells]
    return [_GROUP_MARK.sub("", cell) if _GROUPED.fullmatch(cell) else cell for cell in cells]


def _fit(texts: list[str], delimiter: str | None) -> tuple[int, int]:
    """The right delimiter sets the most numbers free or, in a bare header, the most names."""
    rows = [_split(text, delimiter) for text in texts]
    numbers = sum(is_number(cell) for cells in rows if len(cells) > 2 for cell in cells)
    return numbers, sum(map(len, rows)) if delimiter else 0
