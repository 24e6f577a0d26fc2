"""The identity measures (Ristani et al., 2016): each object keeps one found id for the whole video."""

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from tracking.evaluation.matching import THRESHOLD
from tracking.evaluation.pairs import Pairs


def true_positives(pairs: Pairs) -> int:
    """The most labels that one pairing of true ids with found ids explains."""
    couples = pairs.couples
    shared = couples.sums(pairs.similarity >= THRESHOLD)
    if not shared.any():
        return 0
    # The solver must match every true id, and takes 0 for no edge: each gets a stand-in, and all are 1 up.
    worth = csr_array((shared + 1, (couples.truth_index, couples.result_index)))
    graph = hstack([worth, eye_array(worth.shape[0])], format="csr")
    rows, columns = min_weight_full_bipartite_matching(graph, maximize=True)
    return int(np.sum(graph[rows, columns] - 1))
