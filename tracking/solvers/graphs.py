"""Questions about a graph that is given as rows of two nodes."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from tracking.core.arrays import Bools, Ints


def components(arcs: Ints, node_count: int, *, strong: bool = False) -> Ints:
    """Each node's component. Weak ones are numbered in order of their lowest nodes."""
    graph = csr_array((np.ones(len(arcs), bool), tuple(arcs.T)), shape=(node_count, node_count))
    return connected_components(graph, connection="strong" if strong else "weak")[1].astype(np.int64)


def one_to_one(arcs: Ints) -> Bools:
    """The arcs that are the only one out of their tail and the only one into their head."""
    tails, heads = arcs.T
    return (np.bincount(tails)[tails] == 1) & (np.bincount(heads)[heads] == 1)
