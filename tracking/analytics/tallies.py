"""Sums per track and time bin, and the means and shares that follow from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tracking.analytics.bins import Bins
from tracking.analytics.paths import Paths
from tracking.core.arrays import Floats, spans_to_indices
from tracking.core.errors import InputError
from tracking.core.layout import Layout

MOST_CELLS = 2_000_000


def time_column(zone_name: str) -> str:
    """The name of the column that holds the time in a zone."""
    return f"time_in_{zone_name}_s"


def visits_column(zone_name: str) -> str:
    """The name of the column that holds the visits to a zone."""
    return f"visits_to_{zone_name}"


@dataclass(frozen=True, eq=False)
class Amounts:
    """What can be added up along some paths, by the name of its column."""

    paths: Paths
    per_step: dict[str, Floats]
    """Shared out between bins where a step spans an edge."""
    per_row: dict[str, Floats]

    def tally(self, bins: Bins) -> pd.DataFrame:
        """The sums for each track, in every bin from its first to its last."""
        paths = self.paths
        row_bin = bins.index(paths.time_s)
        first_bin = row_bin[paths.firsts]
        counts = row_bin[paths.lasts] - first_bin + 1
        if counts.sum() > MOST_CELLS:
            raise InputError(f"Bins of {bins.length_s:g} s give over {MOST_CELLS:,} rows. Take longer ones.")
        track, cell_bin = np.repeat(np.arange(len(counts)), counts), spans_to_indices(first_bin, counts)
        row_cell = (np.cumsum(counts) - counts - first_bin)[paths.track] + row_bin
        table = {"id": paths.ids[track], "bin": cell_bin}
        for name, amounts in self.per_step.items():
            before, after = paths.total_until(
                amounts, track, bins.edges_s[np.stack([cell_bin, cell_bin + 1])]
            )
            table[name] = np.round(np.abs(after - before), 7)
        for name, amounts in self.per_row.items():
            table[name] = np.bincount(row_cell, amounts, len(track))
        return pd.DataFrame(table)


def measures_of(sums: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """The columns that users read, from a tally or from a sum of its rows."""
    unit = layout.unit
    columns = {name: sums[name] for name in ("duration_s", "distance_px", f"distance_{unit}")}
    columns |= {
        f"mean_speed_{unit}_per_s": _ratio(sums[f"distance_{unit}"], sums["duration_s"]),
        "rest_s": sums["rest_s"],
        f"nearest_neighbour_{unit}": _ratio(sums["to_neighbour"], sums["rows_in_company"]),
        "merged_s": sums["merged_s"],
        "unobserved_share": _ratio(sums["rows_unobserved"], sums["rows"]),
    }
    for zone in layout.zones:
        columns[time_column(zone.name)] = sums[time_column(zone.name)]
        columns[visits_column(zone.name)] = sums[visits_column(zone.name)].astype(int)
    return pd.DataFrame(columns)


def _ratio(part: pd.Series, whole: pd.Series) -> pd.Series:
    return part / whole.where(whole > 0)
