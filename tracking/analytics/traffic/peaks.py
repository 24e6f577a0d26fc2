"""The peak hour and its factor."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from tracking.analytics.bins import Bins

_QUARTER_S = 900
_COLUMNS = ["where", "start_s", "until_s", "count", "pcu", "peak_quarter_pcu", "peak_hour_factor"]


def peak_hours(flows: dict[str, pd.DataFrame], bins: Bins) -> pd.DataFrame:
    """For each flow, the four whole quarters running with the most car units, and their factor.

    A flow has a `time_s` and a `pcu` for each vehicle. The factor is the hour's units over four times its
    busiest quarter's. With a clock there is a peak for each morning and each afternoon, by the hour's start.
    """
    quarters, rows = replace(bins, length_s=_QUARTER_S), []
    starts = np.flatnonzero(_hourly(quarters.is_partial) == 0) if len(quarters) >= 4 else np.zeros(0, int)
    clock = quarters.clock_at(quarters.edges_s[starts]).get("clock")
    half_day = np.zeros(len(starts)) if clock is None else pd.DatetimeIndex(clock).floor("12h")
    for where, flow in flows.items():
        quarter = quarters.index(flow["time_s"].to_numpy(float))
        count, pcu = (np.bincount(quarter, each, len(quarters)) for each in (None, flow["pcu"].to_numpy()))
        if len(starts):
            for first in pd.Series(_hourly(pcu)[starts].round(6), starts).groupby(half_day).idxmax():
                hour = pcu[first : first + 4]
                if hour.any():
                    totals = count[first : first + 4].sum(), hour.sum(), hour.max(), hour.mean() / hour.max()
                    rows.append((where, *quarters.edges_s[[first, first + 4]], *totals))
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return table.assign(**bins.clock_at(table["start_s"].to_numpy(float)))


def _hourly(per_quarter: np.ndarray) -> np.ndarray:
    return sliding_window_view(per_quarter, 4).sum(axis=1)
