"""One-to-one matching. Staying unmatched is free, so only a pair that costs less than 0 is taken."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from tracking.core.arrays import Bools, Floats, Ints
from tracking.solvers.flow import min_cost_flow


def assign(costs: Floats) -> tuple[Ints, Ints]:
    """The rows and columns of the cheapest matching in a small, dense table."""
    rows, columns = linear_sum_assignment(np.minimum(costs, 0))
    taken = costs[rows, columns] < 0
    return rows[taken], columns[taken]


def assign_sparse(rows: Ints, columns: Ints, costs: Floats) -> Bools:
    """Which of the listed pairs make the cheapest matching.

    It is solved as a flow, because SciPy's sparse matching takes time quadratic in the number of rows.
    """
    chosen = np.zeros(len(costs), bool)
    worthwhile = np.flatnonzero(costs < 0)
    if len(worthwhile) == 0:
        return chosen
    _, row = np.unique(rows[worthwhile], return_inverse=True)
    _, column = np.unique(columns[worthwhile], return_inverse=True)
    row_count = row.max() + 1
    sink = row_count + column.max() + 1
    supplies = np.zeros(sink + 1, int)
    supplies[:row_count], supplies[sink] = 1, -row_count
    flows = min_cost_flow(
        np.r_[row, np.arange(sink)],
        np.r_[row_count + column, np.full(sink, sink)],
        np.ones(len(row) + sink, int),
        np.r_[costs[worthwhile], np.zeros(sink)],
        supplies,
    )
    chosen[worthwhile] = flows[: len(row)] > 0
    return chosen
