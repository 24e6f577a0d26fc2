"""Names for array types, and the few operations on sorted columns that NumPy lacks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]


def spans_to_indices(starts: Ints, lengths: Ints) -> Ints:
    """The ranges `start, start + 1, ...` of each length, one after the other."""
    ends = np.cumsum(lengths, dtype=np.int64)
    return np.arange(ends[-1] if len(ends) else 0) + np.repeat(starts - (ends - lengths), lengths)


def rows_by_label(labels: Ints) -> dict[int, Ints]:
    """The rows that hold each label, in their original order."""
    order = np.argsort(labels, kind="stable")
    names, starts = np.unique(labels[order], return_index=True)
    return dict(zip(names.tolist(), np.split(order, starts[1:]), strict=False))


def ranks_within(labels: Ints, values: Floats) -> Ints:
    """Each row's place, from 0 for the lowest value, among the rows that share its label."""
    order = np.lexsort((values, labels))
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order)) - np.searchsorted(labels[order], labels[order])
    return ranks


def evenly(values: Ints, count: int) -> Ints:
    """Up to `count` of the values, from the first to the last."""
    return values[np.linspace(0, len(values) - 1, min(len(values), count)).astype(int)]
