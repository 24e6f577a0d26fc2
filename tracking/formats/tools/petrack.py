"""PeTrack's text and HDF5: places on the ground in metres, with frames from 0, as PedPy reads them."""

import re
from typing import IO

import numpy as np

from tracking.core.boxes import centres, feet
from tracking.core.errors import InputError
from tracking.formats.delimited import BLOCK, Column, Table
from tracking.formats.documents import Arrays
from tracking.formats.export import ROWS_AT_ONCE, Export, rounded, write_lines
from tracking.formats.hints import Ambiguous, Hints
from tracking.formats.labels import Labels
from tracking.formats.recording import Recording

_TITLES = re.compile(r"#\W*(pers)?id\W+frame\W+x(/(?P<unit>c?m))?\W+y", re.IGNORECASE)
_COMMENT = re.compile(r"^[ \t]*#.*", re.MULTILINE)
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


def read_table(table: Table, hints: Hints) -> Labels | None:
    """Rows of id, frame, x, y and z under a header of comments. y points up."""
    comments = "\n".join(_COMMENT.findall(table.text, 0, BLOCK))
    titles, rate = _TITLES.search(comments), _RATE.search(comments)
    if not titles and not rate:
        return None
    # A comment on each person may fill the table's head, and hide how its rows are parted.
    table = Table(table.name, _COMMENT.sub("", table.text), table.mark)
    rows = table.head
    if not titles and len(next(iter(rows.values()), ())) != 5:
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


def read_arrays(arrays: Arrays, hints: Hints) -> Labels | None:
    """The HDF5 export, which is always in metres."""
    if "trajectory" not in arrays or "fps" not in arrays.attributes.get("trajectory", {}):
        return None
    rows = arrays["trajectory"]
    return Labels.from_points(
        arrays.name,
        "petrack",
        (np.arange(1, len(rows) + 1), rows["frame"] + 1.0, rows["id"]),
        np.column_stack([rows["x"], rows["y"]]).astype(float),
        unit="m",
        y_up=True,
        recording=Recording.at_rate(float(arrays.attributes["trajectory"]["fps"])),
        counts="row",
    )
