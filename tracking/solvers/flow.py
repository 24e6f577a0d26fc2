"""Min-cost flow with real costs."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from tracking.core.arrays import Floats, Ints

_FINEST_STEP = 1e-6


def min_cost_flow(tails: Ints, heads: Ints, capacities: Ints, costs: Floats, supplies: Ints) -> Ints:
    """The units on each arc of the cheapest flow that meets every node's supply (negative: demand)."""
    if not len(tails):
        return np.zeros(0, np.int64)
    # The solver takes whole costs, and multiplies them by the square of the node count at worst.
    roomiest_step = float(np.abs(costs).max()) * (len(supplies) + 1) ** 1.5 / 2**60
    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(
        np.asarray(tails, np.int32),
        np.asarray(heads, np.int32),
        np.asarray(capacities, np.int64),
        np.rint(np.asarray(costs, np.float64) / max(_FINEST_STEP, roomiest_step)).astype(np.int64),
    )
    solver.set_nodes_supplies(np.arange(len(supplies), dtype=np.int32), np.asarray(supplies, np.int64))
    if (status := solver.solve()) != solver.OPTIMAL:
        raise ValueError(f"the flow problem has no solution: {status.name}")
    return solver.flows(arcs)
