"""Counts per time bin: by line and direction, and from origin to destination."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tracking.analytics.bins import Bins

DIRECTIONS = ["forward", "backward"]


def per_bin(
    events: pd.DataFrame, keys: dict[str, list[str]], amounts: list[str], bins: Bins, classes: Sequence[str]
) -> pd.DataFrame:
    """Sums of some columns for every bin, class and combination of keys, with the seconds that were filmed.

    Where nothing happened there is a row of zeros. Where nothing was filmed the sums are empty.
    """
    every: dict[str, Sequence] = {"bin": range(len(bins)), **keys}
    if "class" in events:
        every["class"] = list(dict.fromkeys([*classes, *events["class"]]))
    bins.check_size(np.prod([len(values) for values in every.values()], dtype=float) * 10)
    sums = _binned(events, bins).groupby(list(every))[amounts].sum()
    sums = sums.reindex(pd.MultiIndex.from_product(list(every.values()), names=list(every)), fill_value=0)
    covered_s = bins.covered_s[sums.index.get_level_values("bin").to_numpy(int)]
    if (is_missing := covered_s < 1e-6).any():
        sums = sums.astype(float)
        sums[is_missing] = np.nan
    return bins.labelled(sums.assign(covered_s=covered_s).reset_index())


def with_headways(crossings: pd.DataFrame, bins: Bins) -> pd.DataFrame:
    """The crossings, each with the time since the last of its line and direction, if all of it was filmed."""
    times = crossings[["exact_s"]].assign(filmed_s=bins.filmed_s(crossings["exact_s"].to_numpy()))
    since = times.groupby([crossings["line"], crossings["direction"]]).diff()
    return crossings.assign(headway_s=since["exact_s"].where(since["exact_s"] - since["filmed_s"] < 1e-6))


def origin_destination(journeys: pd.DataFrame, bins: Bins) -> pd.DataFrame:
    """How many went which way, by the bin in which they passed their origin."""
    marked = _binned(journeys, bins)
    keys = [key for key in ("bin", "between", "origin", "destination", "class") if key in marked]
    routes = marked.groupby(keys).agg(count=("id", "size"), mean_travel_s=("travel_s", "mean"))
    return bins.labelled(routes.reset_index())


def transition_counts(transitions: pd.DataFrame, bins: Bins) -> pd.DataFrame:
    """How often each track went from one zone to another, by the bin in which it arrived."""
    keys = [key for key in ("bin", "id", "name", "origin", "destination") if key in ("bin", *transitions)]
    return bins.labelled(_binned(transitions, bins).groupby(keys).size().reset_index(name="count"))


def _binned(events: pd.DataFrame, bins: Bins) -> pd.DataFrame:
    return events.assign(bin=bins.index(events["time_s"].to_numpy(float)))
