"""What one batch of paths shows. Findings are small, and those of several batches add up."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tracking.analytics.bins import Bins
from tracking.analytics.passages import crossings, visits
from tracking.analytics.paths import Paths
from tracking.analytics.tallies import Amounts, time_column, visits_column
from tracking.core.arrays import Floats, Ints
from tracking.core.layout import Layout
from tracking.core.tracks import State, Tracks

SPEED_WINDOW_S = 0.5
HEAT_CELLS = 96
"""Along the picture's longer side."""


@dataclass(frozen=True, eq=False)
class Findings:
    """Tables that still lack names, classes and the clock."""

    facts: pd.DataFrame
    """Per track, what is not a sum."""
    sums: pd.DataFrame
    chart_sums: pd.DataFrame
    crossings: pd.DataFrame
    visits: pd.DataFrame
    heat_s: Floats
    rows_off_ground: int

    @classmethod
    def joined(cls, parts: list["Findings"]) -> "Findings":
        """The findings of one or more batches."""
        tables = {
            name: pd.concat([getattr(part, name) for part in parts], ignore_index=True)
            for name in ("facts", "sums", "chart_sums", "crossings", "visits")
        }
        heat_s = np.sum([part.heat_s for part in parts], axis=0)
        return cls(**tables, heat_s=heat_s, rows_off_ground=sum(part.rows_off_ground for part in parts))


def examine(
    paths: Paths, tracks: Tracks, to_neighbour: Floats, layout: Layout, bins: Bins, chart_bins: Bins
) -> Findings:
    """Measure a batch. `to_neighbour` has a value for every row of the tracks."""
    step_px = paths.lengths(paths.place)
    step = paths.lengths(layout.calibration.to_ground(paths.place)) if layout.calibration else step_px
    rows_off_ground, step = int(np.isnan(step).sum()), np.nan_to_num(step)
    speed = paths.rate(step, SPEED_WINDOW_S)
    speed_px = paths.rate(step_px, SPEED_WINDOW_S) if layout.calibration else speed
    resting = speed_px < layout.rest_below_sizes_per_s * paths.size_px[paths.track]
    state, to_neighbour = tracks.state[paths.row], to_neighbour[paths.row]
    per_step = {
        "duration_s": paths.step_s,
        "distance_px": step_px,
        f"distance_{layout.unit}": step,
        "rest_s": paths.step_s * resting,
        "merged_s": paths.step_s * ((state == State.MERGED) | (tracks.group[paths.row] > 0)),
    }
    per_row = {
        "rows": np.ones(len(state)),
        "rows_unobserved": (state != State.OBSERVED).astype(float),
        "rows_in_company": np.isfinite(to_neighbour).astype(float),
        "to_neighbour": np.nan_to_num(to_neighbour),
    }
    stays = [_events(paths, np.zeros(0, int), zone="", duration_s=0.0, within_step=0.0)]
    for zone in layout.zones:
        inside, entries, duration_s = visits(paths, zone)
        per_step[time_column(zone.name)] = paths.step_s * inside
        per_row[visits_column(zone.name)] = np.bincount(entries, minlength=len(inside)).astype(float)
        stays.append(_events(paths, entries, zone=zone.name, duration_s=duration_s, within_step=0.0))
    amounts = Amounts(paths, per_step, per_row)
    return Findings(
        _facts(paths, tracks, speed, layout),
        amounts.tally(bins),
        amounts.tally(chart_bins),
        _crossings(paths, speed, layout),
        pd.concat(stays),
        _heat_s(paths, layout),
        rows_off_ground,
    )


def _facts(paths: Paths, tracks: Tracks, speed: Floats, layout: Layout) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "id": paths.ids,
            f"top_speed_{layout.unit}_per_s": np.maximum.reduceat(speed, paths.firsts),
            "size_px": paths.size_px,
            "arena": tracks.arena[paths.row[paths.firsts]],
            "first_frame": paths.frame[paths.firsts],
            "last_frame": paths.frame[paths.lasts],
            "start_s": paths.time_s[paths.firsts],
        }
    )


def _crossings(paths: Paths, speed: Floats, layout: Layout) -> pd.DataFrame:
    speed_column = f"speed_{layout.unit}_per_s"
    parts = [_events(paths, np.zeros(0, int), line="", direction="", within_step=0.0, **{speed_column: 0.0})]
    for line in layout.lines:
        rows, forward, within_step = crossings(paths, line)
        more = {"direction": np.where(forward, "forward", "backward"), speed_column: speed[rows - 1]}
        parts.append(_events(paths, rows, line=line.name, within_step=within_step, **more))
    return pd.concat(parts)


def _events(paths: Paths, rows: Ints, **columns: object) -> pd.DataFrame:
    moments = {"id": paths.ids[paths.track[rows]], "frame": paths.frame[rows], "time_s": paths.time_s[rows]}
    return pd.DataFrame(moments | columns)


def _heat_s(paths: Paths, layout: Layout) -> Floats:
    if layout.picture_size is None:
        return np.zeros((0, 0))
    size = np.array(layout.picture_size)
    columns, rows = -(-HEAT_CELLS * size // size.max())
    x, y = np.clip(paths.point / size * [columns, rows], 0, [columns - 1, rows - 1]).astype(int).T
    return np.bincount(y * columns + x, paths.step_s, rows * columns).reshape(rows, columns).astype(float)
