"""What each kind of measure writes down about a batch of paths: sums, events and facts."""

from collections import defaultdict
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from tracking.analytics.bins import Bins
from tracking.analytics.paths import Paths
from tracking.core.arrays import Bools, Floats, Ints, spans_to_indices


class Tally:
    """Sums for each path in every bin from its first to its last. With no bins, over the whole path."""

    def __init__(self, paths: Paths, bins: Bins | None = None, only: Collection[str] | None = None) -> None:
        """`only` names the sums that are kept, if not all."""
        self._paths, self._only = paths, only
        row_bin = bins.index(paths.time_s) if bins else np.zeros(len(paths.row), int)
        first_bin = row_bin[paths.firsts]
        counts = row_bin[paths.lasts] - first_bin + 1
        self._path, cell_bin = np.repeat(np.arange(len(counts)), counts), spans_to_indices(first_bin, counts)
        self._row_cell = (np.cumsum(counts) - counts - first_bin)[paths.path] + row_bin
        self._edges_s = bins.edges_s[np.stack([cell_bin, cell_bin + 1])] if bins else None
        self.columns: dict[str, np.ndarray] = {"id": paths.ids[self._path], "bin": cell_bin}

    def add_steps(self, name: str, amounts: Floats) -> None:
        """An amount for each step, which is shared out where the step spans the edge of a bin."""
        if self._edges_s is None:
            self.add_rows(name, amounts)
        elif self._only is None or name in self._only:
            before, after = self._paths.total_until(amounts, self._path, self._edges_s)
            self.columns[name] = np.round(np.abs(after - before), 7)

    def add_rows(self, name: str, amounts: Floats) -> None:
        """An amount for each row."""
        if self._only is None or name in self._only:
            self.columns[name] = np.bincount(self._row_cell, amounts, len(self._path)).astype(float)


class Ledger:
    """The records of one batch. They are small, and those of several batches add up."""

    def __init__(self, paths: Paths, tallies: Mapping[str, Tally]) -> None:
        self.paths, self.tallies = paths, tallies
        self.events: dict[str, list[pd.DataFrame]] = defaultdict(list)
        self.facts: dict[str, np.ndarray] = {"id": paths.ids}
        """Per path, what is not a sum."""

    def add_steps(self, name: str, amounts: Floats) -> None:
        """Sum an amount for each step, shape (rows,)."""
        for tally in self.tallies.values():
            tally.add_steps(name, amounts)

    def add_time(self, name: str, holds: Bools) -> None:
        """Sum the seconds of the steps that begin where something holds."""
        self.add_steps(name, self.paths.step_s * holds)

    def add_at(self, name: str, rows: Ints, amounts: Floats | None = None) -> None:
        """Count some rows, or sum an amount for each of them."""
        per_row = np.bincount(rows, amounts, len(self.paths.row)).astype(float)
        for tally in self.tallies.values():
            tally.add_rows(name, per_row)

    def add_mean(self, name: str, values: Floats, rows: Ints | None = None) -> None:
        """Keep what `mean` needs of a value in some rows, or in all. NaN is no value."""
        rows = np.arange(len(values)) if rows is None else rows
        is_known = ~np.isnan(values)
        self.add_at(f"sum of {name}", rows[is_known], values[is_known])
        self.add_at(f"rows of {name}", rows[is_known])

    def add_events(self, table: str, rows: Ints, **columns: object) -> None:
        """Note something that happens in each of these rows. `path` tells the paths of one track apart."""
        paths, path = self.paths, self.paths.path[rows]
        moments = {"id": paths.ids[path], "frame": paths.frame[rows], "time_s": paths.time_s[rows]}
        order = {"path": paths.row[paths.firsts][path], "within_step": 0.0}
        self.events[table].append(pd.DataFrame(moments | order | columns))


def mean(sums: pd.DataFrame, name: str) -> pd.Series:
    """The mean of what `Ledger.add_mean` kept; NaN where there was no value."""
    return ratio(sums[f"sum of {name}"], sums[f"rows of {name}"])


def ratio(part: pd.Series, whole: pd.Series) -> pd.Series:
    """NaN where the whole is nothing."""
    return part / whole.where(whole > 0)


def contrast(sums: pd.DataFrame, one: list[str], other: list[str]) -> pd.Series:
    """(a - b) / (a + b), where a and b are the totals of two sets of columns."""
    a, b = sums[one].sum(axis=1), sums[other].sum(axis=1)
    return ratio(a - b, a + b)
