"""EthoVision XT's raw data: a sheet or text file for each subject, with facts above a table of samples."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from tracking.core.boxes import around
from tracking.core.errors import InputError
from tracking.formats.bundles import Bundle
from tracking.formats.delimited import Header, Table
from tracking.formats.documents import Workbook
from tracking.formats.hints import Hints
from tracking.formats.labels import Labels
from tracking.formats.numerals import MARKS
from tracking.formats.poses import Pose
from tracking.formats.times import frames_at, seconds_in
from tracking.formats.units import unit_named

_TITLES = ("Trial time", "X center", "Y center")
_PARTS = {"center": "centre", "nose": "nose", "tail": "tail_base"}
_EXPORT = re.compile(r"(raw data|subject)[^/]*\.txt$", re.IGNORECASE)
_EARLIEST_S = 10
"""A trial that was tracked live may begin a little before its video, which is not 12 hours after it."""
_TIME_OF_DAY = re.compile(r"(\d+):(\d\d):(\d\d([.,]\d+)?)")


def read_table(table: Table, hints: Hints) -> Labels | None:
    """The text export, which holds one subject."""
    return _trial(table.name, [table])


def read_all(bundle: Bundle, hints: Hints) -> Labels | None:
    """The text exports of one trial's subjects, in a folder or zip."""
    members = sorted(member for member in bundle.files if _EXPORT.search(member))
    mark = MARKS.get(hints.decimal or "")
    return _trial(bundle.name, [Table(f"{bundle.name}/{each}", bundle.text(each), mark) for each in members])


def read_workbook(book: Workbook, hints: Hints) -> Labels | None:
    """The Excel export. Its sheets of hardware logs and manual scoring are passed over."""
    return _trial(book.name, list(book.sheets.values()))


def _trial(name: str, sheets: list[Table]) -> Labels | None:
    headers = [_without_marks(header) for sheet in sheets if (header := sheet.header(*_TITLES))]
    if not headers:
        return None
    facts = [{cells[0].lower(): cells[1] for cells in h.table.head.values() if cells[1:]} for h in headers]
    if len({each.get("trial name") for each in facts}) > 1:
        raise InputError(f"{name} holds several trials. Export one at a time.")
    arenas = [each.get("arena name", "") for each in facts]
    subjects = [each.get("subject name", "") for each in facts]
    uses = Counter(subjects)
    names = [
        own if uses[own] == 1 else f"{arena}, {own}" for arena, own in zip(arenas, subjects, strict=True)
    ]
    distinct = list(dict.fromkeys(arenas))
    samples = [
        header.read(*_TITLES, *(f"{axis} {part}" for part in _PARTS for axis in "XY"), "Area")
        for header in headers
    ]
    for header, (values, _) in zip(headers, samples, strict=True):
        values["Trial time"] *= seconds_in(header.unit(header.place("Trial time") or 0)) or 1
    times_s = [values["Trial time"] for values, _ in samples]
    if np.isnan(np.concatenate(times_s)).any():
        raise InputError(f"{name}: a sample has no trial time.")
    frames = np.split(frames_at(np.concatenate(times_s)), np.cumsum([*map(len, times_s)]))
    parts = []
    for id, (header, (values, lines), frame) in enumerate(zip(headers, samples, frames, strict=False), 1):
        subject = _subject(name, id, header, values, lines, frame)
        arena = distinct.index(arenas[id - 1]) + 1 if len(distinct) > 1 else 0
        parts.append(replace(subject, more=subject.more | {"arena": np.full(len(subject), arena)}))
    labels = replace(Labels.joined(parts), starts_s=_seconds_into_video(facts[0]))
    return labels.stating(names={id: own for id, own in enumerate(names, 1) if own})


def _without_marks(header: Header) -> Header:
    """The same table with empty cells for what is missing, whichever sign the user chose for that."""
    table, gap = header.table, re.escape(header.table.delimiter)
    if table.delimiter == " ":
        return header
    text = re.sub(rf'(?<={gap})("?)[^\d\s"{gap}]\1(?={gap}|$)', "", table.text, flags=re.MULTILINE)
    kept, cleared = (each.split("\n", header.first_line - table.first_line) for each in (table.text, text))
    return Header(replace(table, text="\n".join([*kept[:-1], cleared[-1]])), header.line)


def _subject(
    name: str, id: int, header: Header, values: dict, lines: np.ndarray, frames: np.ndarray
) -> Labels:
    """Its positions are in the arena's own unit, and y points up."""
    points = {
        part: np.column_stack([values[f"X {title}"], values[f"Y {title}"]])
        for title, part in _PARTS.items()
        if f"Y {title}" in values
        and (title == "center" or np.isfinite(values.get(f"X {title}", np.nan)).any())
    }
    found = np.stack(list(points.values()), axis=1)
    unit = unit_named(header.unit(header.place("X center") or 0))
    pose = Pose(list(points), lines, frames, found, np.full(found.shape[:2], np.nan))
    labels = pose.labels(name, "ethovision", id, unit=unit, y_up=True)
    rows = np.searchsorted(lines, labels.line)
    labels = replace(labels, time_s=values["Trial time"][rows])
    if "Area" not in values:
        return labels
    area = values["Area"][rows].clip(0)
    box = (
        around(labels.box[:, :2], np.sqrt(np.nan_to_num(area))[:, None])
        if labels.shape == "point"
        else labels.box
    )
    return replace(labels, box=box, more=labels.more | {"area_px": area})


def _seconds_into_video(facts: dict[str, str]) -> float:
    """How long after the video's start the trial began, by time of day: dates come in too many forms."""
    moments = [_TIME_OF_DAY.search(facts.get(key, "")) for key in ("video start time", "start time")]
    seconds = [3600 * int(m[1]) + 60 * int(m[2]) + float(m[3].replace(",", ".")) for m in moments if m]
    if len(seconds) < 2:
        return 0.0
    return (seconds[1] - seconds[0] + _EARLIEST_S) % (12 * 3600) - _EARLIEST_S
