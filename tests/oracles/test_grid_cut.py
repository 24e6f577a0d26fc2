"""The grid cut against SciPy's maximum flow, and the narrow band against the cut of the whole picture."""

import cv2
import numpy as np
import pytest
from numba import njit
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from tracking.detection.background.segment.evidence import CELL, EVEN
from tracking.detection.background.segment.graph_cut import foreground
from tracking.solvers.grid_cut import cut_grid

compiled_cut = njit(cut_grid)


def scipy_cut(gain, penalty):
    """What the source still reaches after a maximum flow: the smallest of the best sets."""
    padded = np.pad(gain, 1, constant_values=-4 * penalty - 1)
    node = np.arange(padded.size).reshape(padded.shape)
    source, sink = padded.size, padded.size + 1
    a = np.concatenate([node[:-1].ravel(), node[:, :-1].ravel()])
    b = np.concatenate([node[1:].ravel(), node[:, 1:].ravel()])
    tails = np.concatenate([a, b, np.where(padded > 0, source, node).ravel()])
    heads = np.concatenate([b, a, np.where(padded > 0, node, sink).ravel()])
    capacity = np.concatenate([np.full(2 * len(a), penalty), np.abs(padded).ravel()]).astype(np.int32)
    graph = csr_array((capacity, (tails, heads)), shape=(sink + 1, sink + 1))
    residual = graph - maximum_flow(graph, source, sink).flow
    reached = breadth_first_order(residual > 0, source, return_predecessors=False)
    return np.isin(node, reached)[1:-1, 1:-1]


@pytest.mark.parametrize("penalty", [0, 1, 5, 20])
def test_the_cut_is_scipys_on_random_grids(penalty):
    rng = np.random.default_rng(penalty)
    mixed = 0
    for _ in range(60):
        rough = rng.normal(penalty / 4, 60, rng.integers(1, 30, 2))
        gain = (cv2.blur(rough, (5, 5)) * 2 + rough / 4).astype(np.int32)
        expected = scipy_cut(gain, penalty)
        framed = np.pad(gain, 1, constant_values=-4 * penalty)
        found = compiled_cut(framed.flatten(), framed.shape[1], penalty).reshape(framed.shape)
        assert np.array_equal(found, np.pad(expected, 1))
        mixed += 0 < expected.mean() < 1
    assert mixed > 20


def test_the_narrow_band_changes_next_to_nothing():
    rng = np.random.default_rng(0)
    clean = np.zeros((160, 240), np.uint8)
    for x, y, turn in rng.integers(0, (240, 160, 180), (12, 3)).tolist():
        cv2.ellipse(clean, (x, y), (14, 5), turn, 0, 360, 80, -1)
    evidence = np.abs(cv2.blur(clean, (3, 3)) + rng.normal(0, 12, clean.shape)).astype(np.uint8)
    busy = evidence.reshape(160 // CELL, CELL, 240 // CELL, CELL).max(axis=(1, 3)) > EVEN
    whole = scipy_cut(evidence.astype(np.int32) - EVEN, 20)
    assert whole.sum() > 2000
    assert np.sum(foreground(evidence, busy, 20) != whole) < 0.005 * whole.sum()
