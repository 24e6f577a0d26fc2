"""Counts per line and direction, and from origin to destination."""

import numpy as np
import pandas as pd

from tracking.analytics.bins import MOST_BINS, Bins
from tracking.core.arrays import Floats
from tracking.core.errors import InputError
from tracking.core.layout import Layout

DIRECTIONS = ["forward", "backward"]
UNCLASSED = "unclassed"


def size_classes(size_px: Floats, layout: Layout) -> list[str]:
    """The class of each size."""
    classes = sorted(layout.size_classes, key=lambda size_class: size_class.from_px)
    names = [UNCLASSED, *(size_class.name for size_class in classes)]
    return [names[i] for i in np.searchsorted([each.from_px for each in classes], size_px, side="right")]


def line_counts(crossings: pd.DataFrame, layout: Layout, bins: Bins) -> pd.DataFrame:
    """Forward, backward and total per bin, line and class. Where nothing crossed there is a row of zeros."""
    keys: dict[str, list] = {"bin": list(range(len(bins))), "line": [line.name for line in layout.lines]}
    if "class" in crossings:
        keys["class"] = list(
            dict.fromkeys([*(each.name for each in layout.size_classes), *crossings["class"]])
        )
    if np.prod([len(values) for values in keys.values()]) > 20 * MOST_BINS:
        raise InputError(f"Bins of {bins.length_s:g} s give too many rows of counts. Take longer ones.")
    marked = crossings.assign(
        bin=bins.index(crossings["time_s"].to_numpy()),
        **{direction: (crossings["direction"] == direction).astype(int) for direction in DIRECTIONS},
    )
    every = pd.MultiIndex.from_product(list(keys.values()), names=list(keys))
    counts = marked.groupby(list(keys))[DIRECTIONS].sum().reindex(every, fill_value=0)
    return bins.labelled(counts.assign(total=counts["forward"] + counts["backward"]).reset_index())


def journeys(crossings: pd.DataFrame, visits: pd.DataFrame) -> pd.DataFrame:
    """Per track that passed two, the first and last line that it crossed; and the same for zones."""
    parts = []
    for kind, events in (("line", crossings), ("zone", visits)):
        passing = events[events["id"].duplicated(keep=False)]
        first, last = (passing.drop_duplicates("id", keep=end).set_index("id") for end in ("first", "last"))
        ends = {
            "origin": first[kind],
            "destination": last[kind],
            "travel_s": last["time_s"] - first["time_s"],
        }
        shared = first.filter(["name", "class", "frame", "time_s", "clock"])
        parts.append(shared.assign(between=f"{kind}s", **ends).reset_index())
    return pd.concat(parts).sort_values(["time_s", "id"], ignore_index=True)


def origin_destination(journeys: pd.DataFrame, bins: Bins) -> pd.DataFrame:
    """How many went which way, by the bin in which they passed their origin."""
    marked = journeys.assign(bin=bins.index(journeys["time_s"].to_numpy()))
    keys = [key for key in ("bin", "between", "origin", "destination", "class") if key in marked]
    routes = marked.groupby(keys).agg(count=("id", "size"), mean_travel_s=("travel_s", "mean"))
    return bins.labelled(routes.reset_index())
