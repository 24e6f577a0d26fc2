"""The cheapest choice of options of which no two need the same resource, as small integer programs."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import connected_components

from tracking.core.arrays import Bools, Floats, Ints

_BATCH = 2_000
"""Independent parts are solved together, up to about this many options: each call has a fixed price."""
_MOST_NODES = 200
"""Bounds the search by work, not by the clock, so that the answer is the same on any machine."""


def cheapest_packing(needs: csr_array, costs: Floats, most_options: int = 6_000) -> tuple[Bools, bool]:
    """Which options to take, and whether that is proven best. `needs` has a row for each.

    A tangle of more than `most_options` is solved in overlapping stretches, so list neighbours together.
    """
    chosen = np.zeros(len(costs), bool)
    taken = np.zeros(needs.shape[1], bool)
    exact = True
    for batch in _batches(needs, np.flatnonzero(costs < 0), min(_BATCH, most_options)):
        fits = len(batch) <= most_options
        while len(batch):
            stretch = batch[:most_options]
            settled = len(stretch) if len(stretch) == len(batch) else 3 * most_options // 4
            picked, proven = _solve(needs[stretch], costs[stretch], taken, thorough=fits)
            exact &= proven and fits
            kept = stretch[:settled][picked[:settled]]
            chosen[kept] = True
            taken[needs[kept].indices] = True
            batch = batch[settled:]
    return chosen, exact


def _batches(needs: csr_array, options: Ints, size: int) -> Iterator[Ints]:
    """Whole connected components, as many as fit in `size`; a larger one comes alone."""
    if len(options) == 0:
        return
    needs = needs[options]
    _, component = connected_components(block_array([[None, needs], [needs.T, None]]), directed=False)
    component = component[: len(options)]
    ordered = options[np.argsort(component, kind="stable")]
    ends = np.unique(np.cumsum(np.bincount(component)))
    start = 0
    while start < len(ordered):
        first, beyond = np.searchsorted(ends, [start, start + size], side="right")
        end = ends[max(first, beyond - 1)]
        yield ordered[start:end]
        start = end


def _solve(needs: csr_array, costs: Floats, taken: Bools, *, thorough: bool) -> tuple[Bools, bool]:
    """The relaxation is usually whole. Unless `thorough`, what it takes whole is kept without a search."""
    resources, column = np.unique(needs.indices, return_inverse=True)
    needs = csr_array((np.ones(len(column)), column, needs.indptr))
    limit = LinearConstraint(needs.T, ub=(~taken[resources]).astype(float))
    relaxed = milp(costs, constraints=limit, bounds=Bounds(0, 1)).x
    if np.allclose(relaxed, relaxed.round(), atol=1e-6):
        return relaxed > 0.5, True
    search = {"node_limit": _MOST_NODES, "mip_rel_gap": 0}
    kept = 0 if thorough else (relaxed > 1 - 1e-6).astype(float)
    found = milp(costs, constraints=limit, bounds=Bounds(kept, 1), integrality=1, options=search)
    # No two options that share a resource can both be above one half.
    return (relaxed if found.x is None else found.x) > 0.501, thorough and found.status == 0
