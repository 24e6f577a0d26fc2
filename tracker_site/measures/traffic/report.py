"""The tables of a count as the report shows them. Each number knows the crossings behind it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

import numpy as np
import pandas as pd

from tracker_site.measures.tables import figure
from tracker_site.measures.traffic.counted import Counted
from tracker_site.measures.traffic.drawings import letters
from tracking.analytics.classes import car_units, class_names
from tracking.analytics.counts import DIRECTIONS
from tracking.analytics.traffic.count import JUNCTION
from tracking.analytics.traffic.speeds import ALL, speed_unit
from tracking.analytics.traffic.turns import is_whole
from tracking.core.errors import InputError

MOST_NUMBERS = 60_000
Query = dict[str, Any]
"""The fields of a `Choice`."""


@dataclass(frozen=True)
class Number:
    """A cell."""

    text: str
    query: Query | None = None
    share: float | None = None
    """The length of a bar, from 0 to 1."""

    @property
    def address(self) -> str:
        """The query as a link holds it."""
        return urlencode(self.query or {})


@dataclass(frozen=True)
class Grid:
    """A table. Each row begins with its heading."""

    title: str
    headings: list[str]
    rows: list[list[Number]] = field(default_factory=list)


def matrix(counted: Counted, turns: pd.DataFrame) -> pd.DataFrame:
    """The counts of some turns, with origins as rows and destinations as columns."""
    arms, turns = [arm.name for arm in counted.count.layout.arms], turns[is_whole(turns)]
    counts = pd.crosstab(turns["origin"], turns["destination"])
    return counts.reindex(index=arms, columns=arms, fill_value=0).astype(int)


def matrix_grid(counted: Counted, turns: pd.DataFrame, query: Query) -> Grid:
    """From each arm to each. The last row and column hold those of which only one arm is known."""
    marks, arms = letters(counted.count.layout), [arm.name for arm in counted.count.layout.arms]
    counts, query = turns.groupby(["origin", "destination"]).size(), query | {"rows": "turns"}
    grid = Grid("From and to", ["From", *(f"To {marks[arm]}" for arm in arms), "Exit not seen", "Entering"])
    for origin in [*arms, ""]:
        own = query | {"origin": origin}
        cells = [_count(counts.get((origin, to), 0), own | {"destination": to}) for to in [*arms, ""]]
        total = _count((turns["origin"] == origin).sum(), own)
        grid.rows.append([Number(_named(counted, origin) if origin else "Entry not seen"), *cells, total])
    leaving = [_count((turns["destination"] == to).sum(), query | {"destination": to}) for to in [*arms, ""]]
    grid.rows.append([Number("Leaving"), *leaving, _count(len(turns), query)])
    return grid


def peak_grid(counted: Counted) -> Grid:
    """The peak hours."""
    units = "Car units" if counted.count.layout.scheme else "Weighed count"
    grid = Grid("Peak hour", ["Where", "Hour", "Count", units, "Peak hour factor"])
    for peak in counted.count.peak_hours.to_dict("records"):
        span = {"from_s": peak["start_s"], "until_s": peak["until_s"]}
        query = {"rows": "turns"} if peak["where"] == JUNCTION else {"line": peak["where"]}
        hour = Number(f"{counted.when(peak['start_s'])} to {counted.when(peak['until_s'])}")
        figures = Number(f"{peak['pcu']:,.1f}"), Number(f"{peak['peak_hour_factor']:.2f}")
        grid.rows.append(
            [Number(_named(counted, peak["where"])), hour, _count(peak["count"], query | span), *figures]
        )
    return grid


def bin_grids(counted: Counted) -> Iterator[Grid]:
    """By bin and class: each movement that anyone made, and each direction of the other lines."""
    count = counted.count
    classes = [*class_names(count.layout), *count.events.get("class", ())]
    flows: list[tuple[str, pd.DataFrame, Query]] = [
        (f"{_named(counted, str(origin))} to {_named(counted, str(to))}", rows, _way("turns", origin, to))
        for (origin, to), rows in count.turns[is_whole(count.turns)].groupby(["origin", "destination"])
    ]
    for line in count.layout.lines:
        for direction in () if line.arm and len(count.layout.arms) > 1 else DIRECTIONS:
            query = {"line": line.name, "direction": direction}
            rows = count.events[(count.events[list(query)] == list(query.values())).all(axis=1)]
            flows.append((f"{_named(counted, line.name)}, {direction}", rows, query))
    classes = list(dict.fromkeys(classes))
    if len(flows) * len(count.bins) * (len(classes) + 2) > MOST_NUMBERS:
        raise InputError(f"These bins would put over {MOST_NUMBERS:,} numbers on the page. Take longer ones.")
    for title, rows, query in flows:
        yield _by_bin(counted, title, rows, query, classes)


def speed_grids(counted: Counted) -> Iterator[Grid]:
    """For each pair of lines: the speeds by class, and their histogram."""
    count, (unit, _) = counted.count, speed_unit(counted.count.layout)
    words = unit.replace("_per_", "/")
    bands = count.speed_histogram[count.speed_histogram["class"] == ALL].groupby(["origin", "destination"])
    for (origin, to), rows in count.speeds.groupby(["origin", "destination"]):
        title, query = (
            f"{_named(counted, str(origin))} to {_named(counted, str(to))}",
            _way("timings", origin, to),
        )
        grid = Grid(title, ["Class", "Count", f"Mean ({words})", f"85th percentile ({words})"])
        for row in sorted(rows.to_dict("records"), key=lambda row: row["class"] == ALL):
            own = query if row["class"] == ALL else query | {"class": row["class"]}
            speeds = (Number(figure(row[f"{name}_{unit}"]), own) for name in ("mean", "p85"))
            grid.rows.append([Number(row["class"]), _count(row["count"], own), *speeds])
        yield grid
        histogram = bands.get_group((origin, to))
        grid, most = Grid(f"{title}, histogram", [f"Speed ({words})", "Count"]), histogram["count"].max()
        for low, high, amount in histogram[[f"from_{unit}", f"below_{unit}", "count"]].itertuples(
            index=False
        ):
            bar = Number(f"{amount:,}", query | {"from_speed": low, "below_speed": high}, amount / most)
            grid.rows.append([Number(f"{low:g} to {high:g}"), bar])
        yield grid


def headway_grid(counted: Counted) -> Grid:
    """The headways."""
    grid = Grid("Headways", ["Line", "Headways", "Mean (s)", "Median (s)", "15th percentile (s)"])
    for row in counted.count.headways.to_dict("records"):
        query = {"line": row["line"], "direction": row["direction"]}
        times = (Number(figure(row[name]), query) for name in ("mean_s", "median_s", "p15_s"))
        name = Number(f"{_named(counted, row['line'])}, {row['direction']}")
        grid.rows.append([name, _count(row["count"], query), *times])
    return grid


def _by_bin(counted: Counted, title: str, rows: pd.DataFrame, query: Query, classes: list[str]) -> Grid:
    bins, layout = counted.count.bins, counted.count.layout
    place = bins.index(rows["time_s"].to_numpy(float))

    def sums(amounts: Any) -> np.ndarray:
        per_bin = np.bincount(place, amounts, len(bins))
        return np.append(per_bin, per_bin.sum())

    columns = [(sums(rows["class"] == name if "class" in rows else []), {"class": name}) for name in classes]
    columns.append((sums(None), {}))
    units = sums(car_units(rows, layout))
    grid = Grid(title, ["From", *classes, "Total", *(["Car units"] if layout.scheme else [])])
    spans = [
        {"from_s": start, "until_s": end} for start, end in zip(bins.edges_s, bins.edges_s[1:], strict=False)
    ]
    covered_s, is_partial = bins.covered_s, bins.is_partial
    for at, span in enumerate([*spans, {}]):
        when = counted.when(span["from_s"]) + " (partial)" * bool(is_partial[at]) if span else "In all"
        if span and covered_s[at] < 1e-6:
            grid.rows.append([Number(f"{counted.when(span['from_s'])} (not filmed)")])
            continue
        cells = [_count(amounts[at], query | span | own) for amounts, own in columns]
        grid.rows.append([Number(when), *cells, *([Number(f"{units[at]:,.1f}")] if layout.scheme else [])])
    return grid


def _count(amount: float, query: Query) -> Number:
    return Number(f"{amount:,.0f}", query)


def _way(rows: str, origin: object, destination: object) -> Query:
    return {"rows": rows, "origin": origin, "destination": destination}


def _named(counted: Counted, line: str) -> str:
    mark = letters(counted.count.layout).get(line)
    return f"{line} ({mark})" if mark else line
