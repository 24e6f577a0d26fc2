"""A page of a table, in words and figures for people."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from django.core.paginator import Page, Paginator
from django.urls import reverse

from tracker_site.measures.studies import Inquiry
from tracking.analytics.headings import heading
from tracking.core.errors import InputError
from tracking.core.layout import Layout
from tracking.core.shapes import Line
from tracking.video.palette import colour_of

Lines = dict[tuple[str, str], Line]
"""By a run's id and a line's name."""

ROWS_PER_PAGE = 25
TITLES = {
    "crossings": "Crossings",
    "counts": "Counts per bin",
    "tracks": "Tracks",
    "track_bins": "Tracks per bin",
    "visits": "Visits",
    "transitions": "Transitions",
    "bouts": "Bouts",
    "interactions": "Interactions",
    "occupancy": "Occupancy",
    "origin_destination": "Origin to destination",
    "journeys": "Journeys",
    "merges": "Merges",
    "pairs": "Merged pairs",
}
_ELAPSED = ("time_s", "start_s", "bin_start_s", "bin_end_s")
_LEADING = ("video", "id", "name", "class", "time_s", "start_s")
_UNSHOWN = ("run", "frame", "first_frame", "last_frame", "partial")


@dataclass(frozen=True)
class Cell:
    """What a template needs to show one value."""

    column: str
    text: str
    is_number: bool = False
    link: str = ""
    colour: str = ""
    is_partial: bool = False


@dataclass(frozen=True)
class Shown:
    """One page of a table."""

    headings: list[Cell]
    rows: list[tuple[Any, list[Cell]]]
    """Each with its track, if it is about one."""
    page: Page


def tabs(layouts: Iterable[Layout], tracks: pd.DataFrame) -> dict[str, str]:
    """The titles of the tables that can have rows, told from the table of tracks without working them out."""
    layouts = list(layouts)
    lines, zones = (max(len(getattr(each, kind)) for each in layouts) for kind in ("lines", "zones_by_name"))
    applies = {
        **dict.fromkeys(["crossings", "counts"], lines > 0),
        **dict.fromkeys(["origin_destination", "journeys"], max(lines, zones) > 1),
        **dict.fromkeys(["merges", "pairs"], bool(tracks["merged_s"].any())),
        "visits": zones > 0,
        "transitions": zones > 1,
        "bouts": "freezing_s" in tracks or any(each.objects for each in layouts),
        "interactions": "contact_s" in tracks,
    }
    return {name: title for name, title in TITLES.items() if applies.get(name, True)}


def rows_with(table: pd.DataFrame, values: Mapping[str, str]) -> pd.DataFrame:
    """The rows that have these values, in those of the columns that the table has."""
    for column in values.keys() & set(table.columns):
        table = table[table[column] == values[column]]
    return table


def lines_of(inquiries: Iterable[Inquiry]) -> Lines:
    """The counting lines of some runs."""
    return {(str(each.run.pk), line.name): line for each in inquiries for line in each.layout.lines}


def shown(table: pd.DataFrame, sort: str, page_number: int, lines: Lines) -> Shown:
    """A page of a table with a `run` column. `sort` is a column's name, with a minus before it to fall."""
    if sort.removeprefix("-") in table:
        table = table.sort_values(sort.removeprefix("-"), ascending=not sort.startswith("-"), kind="stable")
    page = Paginator(range(len(table)), ROWS_PER_PAGE).get_page(page_number)
    columns = [
        name for name in table.columns if name not in _UNSHOWN and (name != "arena" or table[name].any())
    ]
    if "bin_start_s" not in table:
        leading = [name for name in columns if name in _LEADING or columns.index(name) < columns.index("id")]
        columns = leading + [name for name in columns if name not in leading]
    numeric = {name: pd.api.types.is_numeric_dtype(table[name]) and name != "id" for name in columns}
    decimals = {name: _decimals(table[name]) for name in columns if table[name].dtype.kind == "f"}
    rows = [
        (row.get("id"), [_cell(row, name, numeric[name], decimals.get(name, 0), lines) for name in columns])
        for row in table.iloc[list(page)].to_dict("records")
    ]
    return Shown([Cell(name, heading(name), numeric[name]) for name in columns], rows, page)


def elapsed(seconds: float) -> str:
    """A time since the video began, as a player shows it."""
    minutes, tenths = divmod(round(max(seconds, 0) * 10), 600)
    hours, minutes = divmod(minutes, 60)
    return (f"{hours}:{minutes:02}" if hours else str(minutes)) + f":{tenths / 10:04.1f}"


def read_elapsed(text: str) -> float:
    """The reverse of `elapsed`. Seconds alone do too."""
    if not re.fullmatch(r"(\d{1,6}:){0,2}\d{1,9}([.,]\d*)?", text.strip()):
        raise InputError(f"A moment is written as the player shows it, like 1:02.5, not {text!r}.")
    return sum(float(part) * 60**power for power, part in enumerate(text.replace(",", ".").split(":")[::-1]))


def player_link(run_id: object, frame: int, line: Line | None) -> str:
    """To a moment in the player, which draws the line."""
    drawn = {"line": ",".join(f"{x:g},{y:g}" for x, y in line.points), "name": line.name} if line else {}
    return reverse("dashboards:run", args=[run_id], query={"frame": frame, **drawn})


def figure(value: float) -> str:
    """A number to three or more digits."""
    return f"{value:,.{_decimals(pd.Series([value]))}f}"


def _decimals(values: pd.Series) -> int:
    largest = values.abs().max()
    return min(6, max(0, 2 - math.floor(math.log10(largest)))) if largest > 0 else 0


def _cell(row: dict[Any, Any], column: str, is_number: bool, decimals: int, lines: Lines) -> Cell:
    value = row[column]
    if pd.isna(value):
        return Cell(column, "")
    if column in ("id", "other_id"):
        return Cell(column, str(value), colour=colour_of(value))
    if column in _ELAPSED:
        is_partial = column == "bin_end_s" and row["partial"]
        return Cell(column, elapsed(value), True, _link(row, lines), is_partial=is_partial)
    if isinstance(value, pd.Timestamp):
        return Cell(column, f"{value:%Y-%m-%d %H:%M:%S}")
    if column == "unobserved_share":
        return Cell(column, f"{100 * value:.1f}", True)
    return Cell(column, f"{value:,.{decimals}f}" if is_number else str(value), is_number)


def _link(row: dict[Any, Any], lines: Lines) -> str:
    if not (frame := row.get("frame") or row.get("first_frame")):
        return ""
    return player_link(row["run"], frame, lines.get((row["run"], row.get("line", ""))))
