"""Every label and box that are at all alike, as columns. All metrics are computed from these.

Nothing here is as large as labels times boxes, or true ids times found ids: memory grows with the rows.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import linear_sum_assignment

from tracking.core.arrays import Bools, Floats, Ints, spans_to_indices
from tracking.core.limits import limits
from tracking.core.tracks import Tracks
from tracking.evaluation.matching import EPSILON, THRESHOLD, Matching

CANDIDATES_AT_ONCE = 500_000


@dataclass(frozen=True, eq=False)
class Pairs:
    """Rows of the truth and of the result in the same frame, in order of the truth's row."""

    truth: Tracks
    result: Tracks
    truth_row: Ints
    result_row: Ints
    similarity: Floats

    @classmethod
    def find(cls, truth: Tracks, result: Tracks, matching: Matching) -> "Pairs":
        """Sweep each frame along x, so that only neighbours are compared."""
        wanted, found = matching.places(truth.box), matching.places(result.box)
        order, starts, counts = _neighbours(truth, result, matching.spans(wanted), matching.spans(found))
        batch = np.cumsum(counts) // CANDIDATES_AT_ONCE
        parts, total, bounds = [], 0, limits()
        for rows in np.split(np.arange(len(truth)), np.flatnonzero(np.diff(batch)) + 1):
            a, b = np.repeat(rows, counts[rows]), order[spans_to_indices(starts[rows], counts[rows])]
            similarity = matching.similarity(wanted[a], found[b])
            alike = similarity > 0
            parts.append((a[alike].astype(np.int32), b[alike].astype(np.int32), similarity[alike]))
            total += alike.sum()
            bounds.check("rows", total, "Pairs of a label and a box near enough to compare")
        return cls(truth, result, *map(np.concatenate, zip(*parts, strict=True)))

    def matchable(self) -> "Pairs":
        """The pairs that are alike enough for a match."""
        return self.select(self.similarity >= THRESHOLD - EPSILON)

    def select(self, kept: Bools) -> "Pairs":
        """Some of the pairs."""
        return Pairs(
            self.truth, self.result, self.truth_row[kept], self.result_row[kept], self.similarity[kept]
        )

    @cached_property
    def frame(self) -> Ints:
        """The frame of each pair."""
        return self.truth.frame[self.truth_row]

    @cached_property
    def couples(self) -> "Couples":
        """The pairs, grouped by their two ids."""
        _, truth_index, truth_rows = np.unique(self.truth.id, return_inverse=True, return_counts=True)
        _, result_index, result_rows = np.unique(self.result.id, return_inverse=True, return_counts=True)
        width = max(len(result_rows), 1)
        keys = truth_index[self.truth_row] * width + result_index[self.result_row]
        keys, of_pair = np.unique(keys, return_inverse=True)
        a, b = np.divmod(keys, width)
        return Couples(of_pair, a, b, truth_rows[a], result_rows[b])

    def assign(self, worth: Callable[[slice, Bools], Floats]) -> Bools:
        """Choose, frame by frame, the pairs of greatest total worth that use no row twice.

        `worth` gets one frame's pairs and the choices so far. It is asked only where pairs compete.
        """
        has_rival = np.bincount(self.truth_row)[self.truth_row] > 1
        has_rival |= np.bincount(self.result_row)[self.result_row] > 1
        frames = np.unique(self.frame[has_rival])
        bounds = [
            np.searchsorted(column, frames, side).tolist()
            for column in (self.frame, self.truth.frame, self.result.frame)
            for side in ("left", "right")
        ]
        chosen = np.ones(len(self.frame), bool)
        for start, end, top, bottom, left, right in zip(*bounds, strict=True):
            # The whole frame goes to the solver, as in TrackEval, so that ties fall the same way.
            pairs = slice(start, end)
            rows, columns = self.truth_row[pairs] - top, self.result_row[pairs] - left
            cost = np.zeros((bottom - top, right - left))
            cost[rows, columns] = -worth(pairs, chosen)
            partner = np.full(bottom - top, -1)
            assigned, partners = linear_sum_assignment(cost)
            partner[assigned] = partners
            chosen[pairs] = partner[rows] == columns
        return chosen


@dataclass(frozen=True, eq=False)
class Couples:
    """Each true id and found id that ever form a pair."""

    of_pair: Ints
    truth_index: Ints
    result_index: Ints
    """The two ids' ranks among all of their side."""
    truth_rows: Ints
    result_rows: Ints
    """How many rows the two ids have."""

    def sums(self, values: Floats | Bools) -> Floats:
        """A value of each pair, summed by couple."""
        return np.bincount(self.of_pair, values, len(self.truth_index)).astype(float)


def _neighbours(
    truth: Tracks, result: Tracks, wanted: tuple[Floats, Floats], found: tuple[Floats, Floats]
) -> tuple[Ints, Ints, Ints]:
    """An order of the result's rows and, for each label, the stretch of it that may reach the label."""
    (low, high), (found_low, found_high) = np.nan_to_num(wanted), np.nan_to_num(found)
    widest = np.zeros(max(truth.frame.max(initial=0), result.frame.max(initial=0)) + 1)
    np.maximum.at(widest, result.frame, found_high - found_low)
    keys = result.frame + 1j * found_low  # Complex numbers sort by frame, then by x.
    order = np.argsort(keys)
    keys = keys[order]
    starts = np.searchsorted(keys, truth.frame + 1j * (low - widest[truth.frame]))
    return order, starts, np.searchsorted(keys, truth.frame + 1j * high, "right") - starts
