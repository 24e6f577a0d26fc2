"""What the columns of a table without a header hold. MOTChallenge's order is the rule, if it can be."""

from typing import NoReturn

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.errors import InputError
from tracking.formats.delimited import Column, Table
from tracking.formats.hints import Ambiguous
from tracking.formats.labels import NO_ID

MOT_ORDER = ("frame", "id", "left", "top", "width", "height", "confidence", "class", "visibility", "z")
_WITHOUT_ID = ("frame", "left", "top", "width", "height", "confidence", "class")
_LEAST_EMBEDDING = 8
_LEAST_ROWS = 12
_MOST_CLASSES = 100


def by_order(table: Table, line: int, cells: list[str], first: int = 0) -> tuple[dict[str, int], list[int]]:
    """The place of each meaning, and the places of an appearance vector. `cells` are the first row's."""
    count = max(place for place, cell in enumerate(cells[first:], 1) if cell)
    titles = MOT_ORDER[: count if count != len(MOT_ORDER) else 7]
    columns = [
        Column(place, title, NO_ID if title == "id" else None) for place, title in enumerate(titles, first)
    ]
    if table.delimiter == " " and count >= 5 and _is_yolo(cells):
        raise InputError(
            f"{table.name} is a YOLO label file, which holds one frame. Give its folder, or a zip of that."
        )
    if count < 5:
        _ask(table, f"its rows have {count} cells", "frame,id,x,y")
    rows = table.start().numbers(columns, line, len(cells))[0]
    if count > 6 and not first and _numbers_rows(rows):
        return by_order(table, line, cells, first=1)
    if count >= 7 + _LEAST_EMBEDDING:
        fillers = int(np.cumprod((rows[:, 7:] % 1 == 0).all(axis=0)).sum())
        return _placed(MOT_ORDER[:7], first), list(range(first + 7 + fillers, first + count))
    if count > len(MOT_ORDER):
        _ask(table, f"line {line} has {count} cells, where MOTChallenge has 6 to 10")
    if count >= len(MOT_ORDER) - 1 or not len(rows):  # The widths of its results and of its truth.
        return _placed(titles, first), []
    if count > 5 and rows[:, 5].min() >= 0 < rows[:, 5].max() <= 1 and np.median(rows[:, 3:5]) > 1:
        return _placed(_WITHOUT_ID[: min(count, 6)], first), []
    if _could_be_ids(rows[:, 0], rows[:, 1]) == (count == 5):
        _ask(table, "its numbers do not fit MOTChallenge's frame, id, left, top, width, height")
    if count > 6 and _has_further_lead(rows):
        _ask(table, "its third column seems to be a class or a score", "frame,id,class,left,top,width,height")
    if count > 5 and _are_swapped(rows):
        _ask(table, "its first column seems to be the id", "id,frame,left,top,width,height")
    return _placed(titles if count > 5 else _WITHOUT_ID[:5], first), []


def _placed(titles: tuple[str, ...], first: int) -> dict[str, int]:
    return {title: place for place, title in enumerate(titles, first)}


def _ask(table: Table, cause: str, example: str = "frame,left,top,width,height,-,id") -> NoReturn:
    raise Ambiguous(f"{table.name} does not name its columns, and {cause}.", "columns", example)


def _is_yolo(cells: list[str]) -> bool:
    """A class, then fractions of the picture."""
    return cells[0].isdecimal() and all(cell.startswith("0.") or cell in ("0", "1") for cell in cells[1:5])


def _numbers_rows(rows: Floats) -> bool:
    """Whether the first column counts the rows, with a frame and an id after it."""
    if len(rows) < _LEAST_ROWS or (np.diff(rows[:, 0]) != 1).any() or (rows[:, 1:3] % 1).any():
        return False
    frames, ids = (len(np.unique(column)) for column in rows[:, 1:3].T)
    return frames >= _LEAST_ROWS > ids or (frames >= _LEAST_ROWS and _could_be_ids(rows[:, 1], rows[:, 2]))


def _could_be_ids(frames: Floats, ids: Floats) -> bool:
    """Ids are whole. They last from one frame to the next, unless they merely number the rows."""
    if (ids % 1 != 0).mean() > 0.5:
        return False
    step = np.unique(frames, return_inverse=True)[1]
    if len(ids) < _LEAST_ROWS or step.max() < 3 or (np.diff(ids) == 1).all():
        return True
    return bool(np.isin(step + 1 + 1j * ids, step + 1j * ids)[step < step.max()].mean() > 0.5)


def _has_further_lead(rows: Floats) -> bool:
    """Whether the box begins a column late: its `left` looks like none, and its last number like no score."""
    left = rows[:, 2]
    is_no_place = left.max() <= 1 or (not (left % 1).any() and left.max() < _MOST_CLASSES < rows[:, 3].max())
    return bool(len(rows) >= _LEAST_ROWS and left.min() >= 0 and is_no_place and rows[:, 6].min() > 1)


def _are_swapped(rows: Floats) -> bool:
    """Whether boxes follow each other far more closely along the second column than along the first."""
    steps_px = []
    for time, track in ((0, 1), (1, 0)):
        ordered = rows[np.lexsort((rows[:, time], rows[:, track]))]
        steps = np.diff(ordered, axis=0)
        steps = steps[(steps[:, track] == 0) & (steps[:, time] == 1)]
        if len(steps) < _LEAST_ROWS:
            return False
        steps_px.append(np.median(np.hypot(steps[:, 2], steps[:, 3])))
    return bool(steps_px[0] > 5 * steps_px[1] and steps_px[0] > np.median(rows[:, 4:6]) / 2)
