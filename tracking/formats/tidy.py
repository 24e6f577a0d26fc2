"""Unbraid's own table: a row per identity and frame, with its time and how it is known."""

from dataclasses import replace
from typing import IO

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import around, centres
from tracking.core.timeline import Timeline
from tracking.core.tracks import State, Tracks
from tracking.formats.box_table import BoxTable
from tracking.formats.export import Export, rounded, rounded_boxes, write_lines
from tracking.formats.labels import Labels
from tracking.formats.mot import BOX

HEADER = ("frame", "time_s", "id", "x", "y", "width", "height", "state", "group", "arena")
_STATE_NAMES = np.array([state.name.lower() for state in State], object)


def columns(rows: Tracks, timeline: Timeline) -> list[np.ndarray]:
    """The values under HEADER. Group and arena are empty where there is none."""
    boxes = rounded_boxes(rows.box)
    group, arena = (np.where(numbers > 0, numbers.astype(object), "") for numbers in (rows.group, rows.arena))
    times_s, middle = rounded(timeline.time_s(rows.frame), 6), rounded(centres(boxes), 4)
    return [rows.frame, times_s, rows.id, *middle.T, *boxes[:, 2:].T, _STATE_NAMES[rows.state], group, arena]


def write(file: IO[bytes], export: Export) -> None:
    """The tracks.csv of a `track` folder."""
    timeline = export.times()
    file.write(",".join(HEADER).encode() + b"\n")
    for rows in export.batches():
        write_lines(file, f"%d,%.13g,%d,{BOX},%s,%s,%s\n", columns(rows, timeline))


def recognises(table: BoxTable) -> bool:
    """Other tables have an x and a y too, and mean the corner by them."""
    has = table.places.keys()
    return (
        {"id", "x", "y", "width", "height"} <= has and "left" not in has and bool({"time_s", "state"} & has)
    )


def read(table: BoxTable) -> Labels:
    """The rows, and the timeline that their times imply."""
    values, lines = table.read(*HEADER)
    point, size = (np.column_stack([values[a], values[b]]) for a, b in (("x", "y"), ("width", "height")))
    more: dict[str, Floats] = {name: values[name] for name in ("state", "group", "arena") if name in values}
    labels = Labels(table.table.name, "csv", lines, values["frame"], values["id"], around(point, size), more)
    labels = labels.with_sound_boxes(None)
    for name, most in (("group", 2**31 - 1), ("arena", 2**15 - 1)):
        labels.need_whole(name, more.get(name, np.zeros(0)), 0, most)
    if "time_s" not in values:
        return labels
    return replace(labels, facts={"timeline": _timeline(labels, values["time_s"])})


def _timeline(labels: Labels, times_s: Floats) -> Timeline | None:
    """Frames without a row lie evenly between those with one."""
    labels.refuse(~((times_s >= 0) & (times_s < 1e12)), lambda row: f"time_s is {times_s[row]:g}")
    frames, first, of_row = np.unique(labels.frame.astype(np.int64), return_index=True, return_inverse=True)
    known_s = times_s[first]
    labels.refuse(abs(times_s - known_s[of_row]) > 1e-3, lambda row: "the frame has two different times")
    labels.refuse(
        (np.diff(known_s, prepend=-1) < 1e-7)[of_row], lambda row: "time_s is not after the frame before"
    )
    if len(frames) and frames[0] > 1 and known_s[0] > 1e-7:
        frames, known_s = np.r_[1, frames], np.r_[0, known_s]
    if len(frames) < 2:
        return None
    return Timeline(np.interp(np.arange(1, frames[-1] + 1), frames, known_s), _typical_fps(frames, known_s))


def _typical_fps(frames: Ints, times_s: Floats) -> float:
    """The mean over all ordinary steps, in which the rounding of single times cancels."""
    steps, steps_s = np.diff(frames), np.diff(times_s)
    ordinary = np.isclose(steps_s / steps, np.quantile(steps_s / steps, 0.5, method="lower"), 0.25, 0)
    return float(f"{steps[ordinary].sum() / steps_s[ordinary].sum():.6g}")
