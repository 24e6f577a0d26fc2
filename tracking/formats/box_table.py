"""Which column is which in a table with a box per row: by its header, or in MOTChallenge's order."""

import re
from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.errors import InputError
from tracking.core.tracks import State
from tracking.formats.delimited import Column, Table, is_number
from tracking.formats.text import FORMATS_READ

MOT_ORDER = ("frame", "id", "left", "top", "width", "height", "confidence", "class", "visibility", "z")
_SPELLINGS = {
    "frame": "frame frames frameid frameno framenr framenumber framenum frameidx frameindex",
    "id": "id trackid track objectid objid identity targetid trackerid",
    "left": "left bbleft bboxleft x1 xmin xtl",
    "top": "top bbtop bboxtop y1 ymin ytl",
    "width": "width w bbwidth bboxwidth",
    "height": "height h bbheight bboxheight",
    "right": "right x2 xmax xbr",
    "bottom": "bottom y2 ymax ybr",
    "centre_x": "xc cx centrex centerx xcentre xcenter",
    "centre_y": "yc cy centrey centery ycentre ycenter",
    "confidence": "confidence conf score flag consider active notignored",
    "class": "class classid",
    "visibility": "visibility vis",
    "time_s": "times",
} | {name: name for name in ("x", "y", "state", "group", "arena")}
_MEANINGS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_BLANKS = {"group": 0.0, "arena": 0.0}
_STATES = {state.name.lower(): int(state) for state in State}


@dataclass(frozen=True)
class BoxTable:
    """A table whose columns are known by what they mean."""

    table: Table
    places: dict[str, int]
    first_line: int
    width: int

    @classmethod
    def of(cls, table: Table) -> "BoxTable":
        """Look past any title for the header, or for the first row of numbers."""
        header: tuple[int, list[str]] | None = None
        for line, cells in table.head.items():
            numbers, filled = sum(map(is_number, cells)), sum(map(bool, cells))
            if cells[0].startswith("#") and numbers:
                continue
            if _counts_columns(cells) and not header:
                return cls(table, _by_order(table, line, cells, int(not cells[0])), line + 1, len(cells))
            begins_as_row = len(cells) > 1 and is_number(cells[0]) and is_number(cells[1])
            if begins_as_row or (numbers >= 3 and 2 * numbers >= filled) or (header and numbers):
                places = _by_name(table, *header) if header else _by_order(table, line, cells)
                return cls(table, places, line, len(header[1] if header else cells))
            # A row of words replaces a title above it, but not a header: it may hold the units.
            could_be_header = table.delimiter and not (header and "frame" in _named(header[1]))
            if not numbers and filled >= 4 and (could_be_header or "frame" in _named(cells)):
                header = line, cells
        if header and header[0] == max(table.head):
            return cls(table, _by_name(table, *header), header[0] + 1, len(header[1]))
        if not table.head:
            return cls(table, {name: place for place, name in enumerate(MOT_ORDER[:6])}, 1, 6)
        raise InputError(f"{table.name} is in no format that Unbraid reads. {FORMATS_READ}")

    def read(self, *names: str) -> tuple[dict[str, Floats], Ints]:
        """Those of the named columns that are there, and each row's line."""
        present = sorted(self.places.keys() & names, key=self.places.__getitem__)
        columns = [
            Column(self.places[name], name, _BLANKS.get(name), _STATES if name == "state" else {})
            for name in present
        ]
        values, lines = self.table.numbers(columns, self.first_line, self.width)
        return dict(zip(present, np.transpose(values), strict=True)), lines


def _named(cells: list[str]) -> dict[str, int]:
    words = [re.sub(r"[^a-z0-9]", "", cell.lower()).removesuffix("px") for cell in cells]
    # The first of two spellings wins. But beside a `track_id`, an `id` is the row's own number.
    ranked = sorted(enumerate(words), key=lambda column: (column[1] == "id", column[0]), reverse=True)
    return {_MEANINGS[word]: place for place, word in ranked if word in _MEANINGS}


def _counts_columns(cells: list[str]) -> bool:
    """Whether this is what pandas or R writes above columns that have no names."""
    names = [cell for cell in cells if cell]
    places = range(max(len(names), 6))
    return names in ([str(place) for place in places], [f"V{place + 1}" for place in places])


def _by_name(table: Table, line: int, cells: list[str]) -> dict[str, int]:
    if table.delimiter is None and cells[0] == "#":
        cells = cells[1:]
    places = _named(cells)
    placed = any({*pair} <= places.keys() for pair in (("left", "top"), ("x", "y"), ("centre_x", "centre_y")))
    sized = {"width", "height"} <= places.keys() or {"left", "top", "right", "bottom"} <= places.keys()
    for what, found in (("frame", "frame" in places), ("left and top", placed), ("width and height", sized)):
        if not found:
            raise InputError(
                f"{table.name}, line {line}: the header names no {what}. "
                "A table of boxes has the columns frame, id, left, top, width, height."
            )
    return places


def _by_order(table: Table, line: int, cells: list[str], first: int = 0) -> dict[str, int]:
    count = max(place for place, cell in enumerate(cells[first:], 1) if cell)
    if not 6 <= count <= len(MOT_ORDER):
        raise InputError(
            f"{table.name}, line {line}: the row has {count} cells. Without a header, a row has 6 to 10: "
            "frame, id, left, top, width, height and up to four more."
        )
    # With ten columns, the last three are a place in the world.
    return {name: place for place, name in enumerate(MOT_ORDER[: 7 if count == 10 else count], first)}
