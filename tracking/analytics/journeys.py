"""From an origin to a destination, between lines or between zones."""

import numpy as np
import pandas as pd

from tracking.core.arrays import Bools
from tracking.core.layout import Layout

_WHO_AND_WHEN = ["id", "name", "class", "frame", "time_s", "run"]


def between_lines(crossings: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """One row per journey, from crossings in order of time.

    A path's crossings are cut into legs wherever it crosses one line twice running, so that a journey
    begins at its last departure. A leg is a journey from its first line to its last if it sets out towards
    the one and arrives from the other. A path that only comes in and goes out by one line is a U-turn.
    """
    crossings = crossings.sort_values("path", kind="stable", ignore_index=True)
    by_path = crossings.groupby("path")
    leads_to = _leads_to(layout)
    line = pd.Index([each.name for each in layout.lines]).get_indexer(pd.Index(crossings["line"]))
    sense = (crossings["direction"] == "backward").to_numpy(int)
    begins = (crossings["line"] != by_path["line"].shift()).to_numpy()
    is_first = (by_path.cumcount() == 0).to_numpy()
    comes_in = leads_to.sum(axis=2)[line, sense] >= min(2, len(layout.lines))
    turns_round = (by_path["line"].transform("size") == 2).to_numpy() & np.roll(comes_in, 1)
    firsts = np.flatnonzero(is_first | ~(begins | turns_round))
    lasts = np.append(firsts, len(crossings))[1:] - 1
    firsts, lasts = firsts[firsts < lasts], lasts[firsts < lasts]
    fits = leads_to[line[firsts], sense[firsts], line[lasts]]
    fits &= leads_to[line[lasts], 1 - sense[lasts], line[firsts]]
    return joined(crossings, firsts[fits], lasts[fits], layout).assign(between="lines")


def joined(crossings: pd.DataFrame, firsts: np.ndarray, lasts: np.ndarray, layout: Layout) -> pd.DataFrame:
    """The journeys from some rows of crossings to others, with the time, way and speed between them."""
    first, last = (crossings.iloc[rows].reset_index(drop=True) for rows in (firsts, lasts))
    travel_s, way = last["exact_s"] - first["exact_s"], last["way"] - first["way"]
    ends = {"origin": first["line"], "destination": last["line"], "arrival_frame": last["frame"]}
    pace = {
        "travel_s": travel_s,
        f"distance_{layout.unit}": way,
        f"speed_{layout.unit}_per_s": way / travel_s.where(travel_s > 0),
    }
    return first.filter(_WHO_AND_WHEN).assign(**ends, **pace)


def between_zones(visits: pd.DataFrame) -> pd.DataFrame:
    """Per path with two visits: from its last departure out of its first zone to its arrival in its last."""
    visits = visits.sort_values("path", kind="stable", ignore_index=True)
    by_path = visits.groupby("path")
    origin, destination = by_path["zone"].transform("first"), by_path["zone"].transform("last")
    departures = visits[(visits["zone"] == origin) & (by_path.cumcount(ascending=False) > 0)]
    departures = departures.drop_duplicates("path", keep="last")
    is_later = visits.index > visits["path"].map(pd.Series(departures.index, departures["path"]))
    arrivals = visits[is_later & (visits["zone"] == destination)].drop_duplicates("path")
    first, last = departures.reset_index(drop=True), arrivals.reset_index(drop=True)
    travel_s = (last["time_s"] - first["end_s"]).clip(lower=0)
    ends = {"origin": first["zone"], "destination": last["zone"], "travel_s": travel_s}
    return (
        first.assign(frame=first["end_frame"], time_s=first["end_s"])
        .filter(_WHO_AND_WHEN)
        .assign(**ends, between="zones")
    )


def _leads_to(layout: Layout) -> Bools:
    """Whether crossing one line in one sense leads to another's side; shape (lines, 2 senses, lines).

    Lines that are nearly in line with each other, as across the lanes of one road, lead to each other.
    """
    ends = np.array([line.points for line in layout.lines], float).reshape(-1, 2, 2)
    along = ends[:, 1] - ends[:, 0]
    forward = along[:, ::-1] * [-1, 1] / np.square(along).sum(axis=1, keepdims=True)
    ahead = ((ends.mean(axis=1) - ends[:, :1]) * forward[:, None]).sum(axis=2)
    return np.stack([ahead, -ahead], axis=1) > -0.25
