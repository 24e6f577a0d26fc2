"""Distance, speed, rest, and where the time was spent."""

import numpy as np
import pandas as pd

from tracking.analytics.ledger import Ledger, mean, ratio
from tracking.analytics.outlines import to_polygon
from tracking.analytics.paths import SPEED_WINDOW_S, Paths
from tracking.core.arrays import Floats, rows_by_label
from tracking.core.layout import Layout
from tracking.core.tracks import State

HEAT_CELLS = 96
"""Along the picture's longer side."""
_SPEED_STRIDES = 5
"""In perspective a speed is taken over a way of so many strides. With fewer, far jitter shows as speed."""


def step_lengths(paths: Paths, layout: Layout) -> Floats:
    """The length of each step in the layout's unit, shape (rows,); 0 above the horizon."""
    return np.nan_to_num(paths.lengths(layout.in_units(paths.place)))


def speeds(paths: Paths, layout: Layout) -> Floats:
    """The speed around each step in the layout's unit a second, shape (rows,)."""
    step = step_lengths(paths, layout)
    if layout.calibration is None or layout.calibration.kind == "length" or not len(step):
        return paths.rate(step)
    step_px, elapsed_s = paths.lengths(paths.place), np.cumsum(paths.step_s) - paths.step_s
    way_px, span_px = np.cumsum(step_px) - step_px, _SPEED_STRIDES * paths.stride_px[paths.path]
    first_px, last_px = way_px[paths.firsts][paths.path], way_px[paths.lasts][paths.path]
    start_px = np.maximum(np.minimum(way_px - span_px / 2, last_px - span_px), first_px)
    ends_s = np.interp([start_px, np.minimum(start_px + span_px, last_px)], way_px, elapsed_s)
    return paths.rate(step, np.maximum(2 * np.abs(ends_s - elapsed_s).max(axis=0), SPEED_WINDOW_S))


def record(ledger: Ledger, layout: Layout, to_neighbour: Floats) -> None:
    """`to_neighbour` has a value for every row of the tracks."""
    paths = ledger.paths
    step_px, state = paths.lengths(paths.place), paths.tracks.state[paths.row]
    ledger.add_steps("duration_s", paths.step_s)
    ledger.add_steps("distance_px", step_px)
    ledger.add_steps(f"distance_{layout.unit}", step_lengths(paths, layout))
    ledger.add_time("rest_s", paths.rate(step_px) < layout.rest_below_sizes_per_s * paths.size_px[paths.path])
    ledger.add_time("merged_s", (state == State.MERGED) | (paths.tracks.group[paths.row] > 0))
    ledger.add_mean("unobserved", (state != State.OBSERVED).astype(float))
    ledger.add_mean("nearest neighbour", to_neighbour[paths.row])
    ledger.add_at("rows off the ground", np.flatnonzero(np.isnan(layout.in_units(paths.place)[:, 0])))
    ledger.facts |= {
        "top_speed": np.maximum.reduceat(speeds(paths, layout), paths.firsts),
        "size_px": paths.size_px,
        "arena": paths.tracks.arena[paths.row[paths.firsts]],
        "first_frame": paths.frame[paths.firsts],
        "last_frame": paths.frame[paths.lasts],
        "start_s": paths.time_s[paths.firsts],
    }


def record_walls(ledger: Ledger, layout: Layout, wall_of: dict[int, int]) -> None:
    """The distance to the wall of each track's own arena; 0 on it and beyond."""
    paths = ledger.paths
    walls = np.array([wall_of.get(track, -1) for track in paths.ids.tolist()], int)
    distance = np.full(len(paths.row), np.nan)
    for wall, rows in rows_by_label(walls[paths.path]).items():
        if wall >= 0:
            points, corners = layout.in_units(paths.point[rows]), layout.in_units(layout.walls[wall].corners)
            distance[rows] = np.maximum(-to_polygon(points, corners), 0)
    ledger.add_mean("distance to wall", distance)


def columns(sums: pd.DataFrame, layout: Layout) -> dict[str, pd.Series]:
    """What users read, from any sum of what was recorded."""
    unit = layout.unit
    found = {name: sums[name] for name in ("duration_s", "distance_px", f"distance_{unit}")} | {
        f"mean_speed_{unit}_per_s": ratio(sums[f"distance_{unit}"], sums["duration_s"]),
        "rest_s": sums["rest_s"],
        f"nearest_neighbour_{unit}": mean(sums, "nearest neighbour"),
        "merged_s": sums["merged_s"],
        "unobserved_share": mean(sums, "unobserved"),
    }
    return found | ({f"distance_to_wall_{unit}": mean(sums, "distance to wall")} if layout.walls else {})


def heat_s(paths: Paths, layout: Layout) -> Floats:
    """Seconds spent in each cell of a grid over the picture; empty if its size is not known."""
    if layout.picture_size is None:
        return np.zeros((0, 0))
    size = np.array(layout.picture_size)
    columns, rows = -(-HEAT_CELLS * size // size.max())
    x, y = np.clip(paths.point / size * [columns, rows], 0, [columns - 1, rows - 1]).astype(int).T
    return np.bincount(y * columns + x, paths.step_s, rows * columns).reshape(rows, columns).astype(float)
