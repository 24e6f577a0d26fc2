"""A table with a row for each box or point: where its rows begin, and which column is which."""

from dataclasses import dataclass, field

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.errors import InputError
from tracking.core.tracks import State
from tracking.formats.column_names import as_told, by_title, embedding_places, part_places, without_unit
from tracking.formats.column_order import MOT_ORDER, by_order
from tracking.formats.delimited import Column, Header, Table, Vocabulary, is_comment
from tracking.formats.hints import Ambiguous, Hints
from tracking.formats.numerals import is_number

STATES = {state.name.lower(): int(state) for state in State}


@dataclass(frozen=True)
class BoxTable:
    """A table whose columns are known by what they mean."""

    table: Table
    places: dict[str, int]
    first_line: int
    width: int
    header: Header | None = None
    embedding: list[int] = field(default_factory=list)
    """The places of an appearance vector."""

    @classmethod
    def of(cls, table: Table, hints: Hints, in_order: tuple[str, ...] = ()) -> "BoxTable | None":
        """Look past any title for the header, or for the first row of numbers. None if there is neither.

        `in_order` is what the first columns hold if there is no header. By default their numbers tell.
        """
        header: Header | None = None
        for line, cells in table.head.items():
            numbers, filled = sum(map(is_number, cells)), sum(map(bool, cells))
            if is_comment(cells[0]) and numbers:
                continue
            if _counts_columns(cells) and not header:
                return cls._unnamed(table, hints, line + 1, cells, int(not cells[0]))
            begins_as_row = len(cells) > 1 and is_number(cells[0]) and is_number(cells[1])
            if begins_as_row or (numbers >= 3 and 2 * numbers >= filled) or (header and numbers):
                if in_order and not (header and _names_time(header.titles)):
                    places = {meaning: at for at, meaning in enumerate(in_order) if any(cells[at : at + 1])}
                    return cls(table, places, line, len(cells))
                return cls._named(header, hints) if header else cls._unnamed(table, hints, line, cells)
            # A row of words replaces a title above it, but not a header: it may hold the units.
            could_be_header = table.delimiter != " " and not (header and _names_time(header.titles))
            if not numbers and filled >= 3 and (could_be_header or _names_time(cells)):
                header = Header(table, line)
        if header and header.line == max(table.head) and _names_time(header.titles):
            return cls._named(header, hints)
        return None if table.head else cls(table, {name: at for at, name in enumerate(MOT_ORDER[:6])}, 1, 6)

    @classmethod
    def _named(cls, header: Header, hints: Hints) -> "BoxTable":
        table, titles = header.table, header.titles
        if table.delimiter == " " and titles[0] == "#":
            del titles[0]
        if len(table.head.get(header.first_line, ())) == len(titles) + 1 and _has_row_names(header):
            titles.insert(0, "")
        places = as_told(hints.columns, titles, table.name) if hints.columns else by_title(titles)
        return cls(table, places, header.first_line, len(titles), header, embedding_places(titles))._checked()

    @classmethod
    def _unnamed(cls, table: Table, hints: Hints, line: int, cells: list[str], first: int = 0) -> "BoxTable":
        if hints.columns:
            return cls(table, as_told(hints.columns, (), table.name), line, len(cells))._checked()
        places, embedding = by_order(table, line, cells, first)
        return cls(table, places, line, len(cells), None, embedding)

    @property
    def titles(self) -> list[str]:
        """As the header spells them, if there is one."""
        return self.header.titles if self.header else []

    def has(self, *meanings: str) -> bool:
        """Whether all these columns are there."""
        return all(meaning in self.places for meaning in meanings)

    def cells(self, place: int) -> list[str]:
        """Those of a column's first cells that are not empty."""
        rows = (cells for line, cells in self.table.head.items() if line >= self.first_line)
        return [cells[place] for cells in rows if place < len(cells) and cells[place]]

    def is_text(self, meaning: str) -> bool:
        """Whether a column holds words rather than numbers."""
        cells = self.cells(self.places[meaning]) if self.has(meaning) else []
        return bool(cells) and 2 * sum(map(is_number, cells)) < len(cells)

    def unit(self, place: int) -> str:
        """What a column's title, or the row below it, gives as its unit."""
        return (without_unit(self.titles[place])[1] or self.header.unit(place)) if self.header else ""

    def column(self, meaning: str, blank: float | None = None, words: Vocabulary | None = None) -> Column:
        """The column with a meaning."""
        return Column(self.places[meaning], meaning, blank, STATES if meaning == "state" else words)

    def read(self, columns: list[Column], later: Table | None = None) -> tuple[dict[str, Floats], Ints]:
        """The values of some columns by their titles, and each row's line. `later` stands in for the rows."""
        columns = sorted(columns, key=lambda column: column.index)
        values, lines = (later or self.table).numbers(columns, self.first_line, self.width)
        return {
            column.title: found for column, found in zip(columns, np.transpose(values), strict=True)
        }, lines

    def _checked(self) -> "BoxTable":
        placed = self.has("left", "top") or self.has("x", "y") or self.has("centre_x", "centre_y")
        lacking = {
            "no frame or time": not (self.has("frame") or self.has("time")),
            "no x and y": not (placed or part_places(self.titles)),
            "more corners than a box has": "x3" in map(str.lower, self.titles) and self.has("left"),
        }
        for what in (what for what, lacks in lacking.items() if lacks):
            example = "frame:TITLE,id:TITLE,x:TITLE,y:TITLE" if self.header else "frame,id,x,y"
            raise Ambiguous(f"{self.table.name}: the columns name {what}.", "columns", example)
        if max(self.places.values()) >= self.width:
            raise InputError(f"{self.table.name} has only {self.width} columns.")
        return self


def _names_time(cells: list[str]) -> bool:
    return not {"frame", "time"}.isdisjoint(by_title(cells))


def _has_row_names(header: Header) -> bool:
    """R's write.table numbers the rows in a column that has no title."""
    rows = [cells for line, cells in header.table.head.items() if line >= header.first_line]
    return len(rows) > 1 and all(
        cells[0] == str(number) and cells[-1] for number, cells in enumerate(rows, 1)
    )


def _counts_columns(cells: list[str]) -> bool:
    """Whether this is what pandas or R writes above columns that have no names."""
    names = [cell for cell in cells if cell]
    places = range(max(len(names), 6))
    return names in ([str(place) for place in places], [f"V{place + 1}" for place in places])
