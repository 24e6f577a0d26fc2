"""Every table that follows from some tracks and a layout, in one pass over the paths."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from tracking.analytics import counts
from tracking.analytics.bins import Bins, usual_length_s
from tracking.analytics.company import merges, nearest_neighbours
from tracking.analytics.findings import Findings, examine
from tracking.analytics.paths import paths_of
from tracking.analytics.tallies import measures_of, time_column
from tracking.core.arrays import Floats
from tracking.core.layout import Layout
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks

TABLES = {
    "tracks": "One row per track.",
    "track_bins": "One row per track and time bin.",
    "counts": "Crossings per time bin, line and class.",
    "crossings": "Every crossing, with its moment.",
    "origin_destination": "Journeys per time bin, origin, destination and class.",
    "journeys": "Every track that passed two lines or two zones.",
    "visits": "Every visit to a zone.",
    "occupancy": "The mean number of objects in view and in each zone, per time bin.",
    "merges": "Every spell that two tracks spent in one blob.",
    "pairs": "The time that each pair spent merged, in all.",
}
CHART_POINTS = 300


@dataclass(frozen=True, eq=False)
class Question:
    """All that a study depends on, besides the tracks."""

    timeline: Timeline
    layout: Layout = field(default_factory=Layout)
    bin_s: float | None = None
    clock: datetime | None = None
    """The local time of the first frame."""
    frames: tuple[int, int] | None = None
    """The first and the last that were tracked, if not all."""
    names: Mapping[int, str] = field(default_factory=dict)
    classes: Mapping[int, str] = field(default_factory=dict)
    """Both by id. A class given here stands in place of the one that follows from the track's size."""


@dataclass(frozen=True, eq=False)
class Study:
    """The answers."""

    tables: dict[str, pd.DataFrame]
    """By the names of `TABLES`."""
    bins: Bins
    chart_bins: Bins
    chart_sums: pd.DataFrame
    """A tally in bins that are fine enough to draw."""
    heat_s: Floats
    """Seconds spent in each cell of a grid over the layout's picture; empty if its size is not known."""
    warnings: tuple[str, ...]


def study(tracks: Tracks, question: Question) -> Study:
    """Measure the tracks."""
    layout, timeline = question.layout, question.timeline
    bins, chart_bins = _bins(question)
    to_neighbour = nearest_neighbours(tracks, layout)
    batches = paths_of(tracks, timeline, layout)
    found = Findings.joined(
        [examine(paths, tracks, to_neighbour, layout, bins, chart_bins) for paths in batches]
    )

    who = _who(found.facts, question)
    crossings, visits = (_events(events, who, bins) for events in (found.crossings, found.visits))
    journeys = counts.journeys(crossings, visits)
    spells = merges(tracks, timeline)
    pairs = spells.groupby(["id", "other_id"]).agg(merged_s=("duration_s", "sum"), times=("id", "size"))
    per_track = measures_of(found.sums.groupby("id").sum(), layout).join(found.facts.set_index("id"))
    per_bin = found.sums[["bin", "id"]].join(who, on="id").join(measures_of(found.sums, layout))
    tables = {
        "tracks": who.join(per_track).reset_index(),
        "track_bins": bins.labelled(per_bin),
        "counts": counts.line_counts(crossings, layout, bins),
        "crossings": crossings,
        "origin_destination": counts.origin_destination(journeys, bins),
        "journeys": journeys,
        "visits": visits,
        "occupancy": bins.labelled(occupancy(found.sums, layout, bins)),
        "merges": spells,
        "pairs": pairs.reset_index(),
    }
    warnings = []
    if found.rows_off_ground:
        warnings.append(
            f"{found.rows_off_ground:,} rows lie above the calibration's horizon and add no metres. "
            "Check the calibration, or measure at the feet."
        )
    tables = {name: _rounded(table) for name, table in tables.items()}
    return Study(tables, bins, chart_bins, found.chart_sums, found.heat_s, tuple(warnings))


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows as JSON holds them: None for what is missing, and the clock in ISO 8601."""
    return json.loads(table.to_json(orient="records", date_format="iso", double_precision=7))


def filled(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The tables that a workbook shows: the one of tracks, and the others that have rows."""
    return {name: table for name, table in tables.items() if len(table) or name == "tracks"}


def occupancy(sums: pd.DataFrame, layout: Layout, bins: Bins) -> pd.DataFrame:
    """The mean number of objects in view and in each zone, per bin."""
    names = {"duration_s": "objects"} | {time_column(z.name): f"objects_in_{z.name}" for z in layout.zones}
    seconds = (
        sums.groupby("bin")[list(names)].sum().reindex(pd.RangeIndex(len(bins), name="bin"), fill_value=0)
    )
    # No step leaves the last frame, so its length is no part of what can be occupied.
    open_s = np.diff(np.clip(bins.edges_s, bins.start_s, bins.end_s - bins.frame_s))
    return seconds.div(np.where(open_s > 1e-6, open_s, np.nan), axis=0).rename(columns=names).reset_index()


def _bins(question: Question) -> tuple[Bins, Bins]:
    timeline, frame_s = question.timeline, 1 / question.timeline.fps
    first, last = question.frames or (1, len(timeline))
    start_s, end_s = (float(timeline.time_s(frame)) if last else 0.0 for frame in (first, last))
    end_s += frame_s
    length_s = usual_length_s(end_s - start_s) if question.bin_s is None else question.bin_s
    chart_s = max((end_s - start_s) / CHART_POINTS, 2 * frame_s, 0.2)
    return Bins(start_s, end_s, length_s, question.clock, frame_s), Bins(
        start_s, end_s, chart_s, None, frame_s
    )


def _who(facts: pd.DataFrame, question: Question) -> pd.DataFrame:
    """By id, the name and the class of each track, where there are any."""
    who = pd.DataFrame(index=pd.Index(facts["id"], name="id"))
    if question.names:
        who["name"] = [question.names.get(track, "") for track in who.index]
    if question.layout.size_classes or question.classes:
        by_size = counts.size_classes(facts["size_px"].to_numpy(), question.layout)
        who["class"] = list(map(question.classes.get, who.index, by_size))
    return who


def _events(events: pd.DataFrame, who: pd.DataFrame, bins: Bins) -> pd.DataFrame:
    events = events.sort_values(["time_s", "within_step", "id"], ignore_index=True).drop(
        columns="within_step"
    )
    return events.assign(**bins.clock_at(events["time_s"].to_numpy())).join(who, on="id")


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    return table.round({name: 6 for name in table.columns if table[name].dtype.kind == "f"})
