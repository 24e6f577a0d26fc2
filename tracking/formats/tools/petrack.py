"""PeTrack's text: places on the ground in metres, with frames from 0, as PedPy reads it."""

import re
from typing import IO

import numpy as np

from tracking.core.boxes import centres, feet
from tracking.core.errors import InputError
from tracking.formats.delimited import Column, Table
from tracking.formats.export import ROWS_AT_ONCE, Export, rounded, write_lines
from tracking.formats.hints import Ambiguous, Hints
from tracking.formats.labels import Labels
from tracking.formats.recording import Recording

_TITLES = re.compile(r"#\W*(pers)?id\W+frame\W+x(/(?P<unit>c?m))?\W+y", re.IGNORECASE)
_RATE = re.compile(r"#\s*framerate\W*(\d+(\.\d+)?)", re.IGNORECASE)
_HEIGHTS = {"m": (0.5, 2.5), "cm": (50, 250)}
"""Its z is a person's height, which tells the unit where the header does not."""


def write(file: IO[bytes], export: Export) -> None:
    """Track after track. A row above the horizon has no place on the ground, and is left out."""
    if export.calibration is None:
        raise InputError("PeTrack's format is in metres, so it needs a calibration.")
    tracks = export.tracks
    file.write(f"# framerate: {export.times().fps:.10g} fps\n# id frame x/m y/m z/m\n".encode())
    order = np.argsort(tracks.id, kind="stable")
    for start in range(0, len(order), ROWS_AT_ONCE):
        rows = order[start : start + ROWS_AT_ONCE]
        ground_m = export.calibration.to_ground((feet if export.by_feet else centres)(tracks.box[rows]))
        placed = np.isfinite(ground_m).all(axis=1)
        columns = [tracks.id[rows][placed], tracks.frame[rows][placed] - 1, *rounded(ground_m[placed], 7).T]
        write_lines(file, "%d %d %.13g %.13g 0\n", columns)


def read(table: Table, hints: Hints) -> Labels | None:
    """Rows of id, frame, x, y and z under a header of comments. y points up."""
    comments = "\n".join(line for line in table.text[: 2**14].split("\n") if line.lstrip().startswith("#"))
    titles, rate = _TITLES.search(comments), _RATE.search(comments)
    rows = {line: cells for line, cells in table.head.items() if not cells[0].startswith("#")}
    if not titles and not (rate and len(next(iter(rows.values()), ())) == 5):
        return None
    width = max(map(len, rows.values()), default=5)
    columns = [
        Column(place, title) for place, title in enumerate(("id", "frame", "x", "y", "z")[: max(width, 4)])
    ]
    values, lines = table.numbers(columns, 1, max(width, 4))
    height = np.median(values[:, 4]) if values[:, 4:].size else np.nan
    by_height = next((unit for unit, (low, high) in _HEIGHTS.items() if low <= height <= high), None)
    unit = hints.unit or (titles and titles["unit"] and titles["unit"].lower()) or by_height
    if unit is None and len(lines):
        raise Ambiguous(
            f"{table.name} does not say whether it is in metres or centimetres.", "unit", "m", "cm"
        )
    where = lines, values[:, 1] + 1, values[:, 0]
    recording = rate and Recording.at_rate(float(rate[1]))
    return Labels.from_points(
        table.name, "petrack", where, values[:, 2:4], unit=unit, y_up=True, recording=recording
    )
