"""Connected parts of a graph that is given as rows of two nodes."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from tracking.core.arrays import Ints


def components(arcs: Ints, node_count: int, *, strong: bool = False) -> Ints:
    """Each node's component. Weak ones are numbered in order of their lowest nodes."""
    graph = csr_array((np.ones(len(arcs), bool), tuple(arcs.T)), shape=(node_count, node_count))
    return connected_components(graph, connection="strong" if strong else "weak")[1].astype(np.int64)
