"""Unbraid's own table: a row per identity and frame, with its time and how it is known."""

from typing import IO

import numpy as np

from tracking.core.boxes import centres
from tracking.core.timeline import Timeline
from tracking.core.tracks import State, Tracks
from tracking.formats.export import Export, rounded, rounded_boxes, write_lines
from tracking.formats.mot import BOX

HEADER = ("frame", "time_s", "id", "x", "y", "width", "height", "state", "group", "arena")
_STATE_NAMES = np.array([state.name.lower() for state in State], object)


def columns(rows: Tracks, timeline: Timeline) -> list[np.ndarray]:
    """The values under HEADER. Group and arena are empty where there is none, and the time without a rate."""
    boxes = rounded_boxes(rows.box)
    group, arena = (np.where(numbers > 0, numbers.astype(object), "") for numbers in (rows.group, rows.arena))
    times_s = rounded(timeline.time_s(rows.frame), 6) if timeline.has_rate else np.full(len(rows), "")
    middle = rounded(centres(boxes), 4)
    return [rows.frame, times_s, rows.id, *middle.T, *boxes[:, 2:].T, _STATE_NAMES[rows.state], group, arena]


def pattern(timeline: Timeline) -> str:
    """How those values are printed."""
    return f"%d,{'%.13g' if timeline.has_rate else '%s'},%d,{BOX},%s,%s,%s"


def write(file: IO[bytes], export: Export) -> None:
    """The tracks.csv of a `track` folder."""
    timeline = export.times()
    file.write(",".join(HEADER).encode() + b"\n")
    for rows in export.batches():
        write_lines(file, f"{pattern(timeline)}\n", columns(rows, timeline))
