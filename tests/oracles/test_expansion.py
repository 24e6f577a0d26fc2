"""An expansion move against every subset of ten sites."""

from itertools import product

import numpy as np
import pytest
from scipy.sparse import csr_array

from tracking.solvers.expansion import Labelling

SITES, LABELS, ALPHA = 10, 5, 0


@pytest.mark.parametrize("seed", range(60))
def test_an_expansion_move_is_the_best_of_all_subsets(seed):
    rng = np.random.default_rng(seed)
    unary, fees = rng.uniform(0, 1, (SITES, LABELS)), rng.uniform(0, 1.5, LABELS)
    penalties = np.triu(rng.uniform(0, 0.6, (SITES, SITES)) * (rng.random((SITES, SITES)) < 0.3), 1)
    labels = rng.integers(seed % 2, LABELS, SITES)
    sites = np.flatnonzero((labels != ALPHA) & (rng.random(SITES) < 0.9))

    def energy(switch, fees=fees):
        new = labels.copy()
        new[sites[np.array(switch, bool)]] = ALPHA
        return (
            unary[range(SITES), new].sum() + penalties[new[:, None] != new].sum() + fees[np.unique(new)].sum()
        )

    labelling = Labelling(labels, unary[range(SITES), labels], csr_array(penalties + penalties.T))
    switch = labelling.expansion(
        ALPHA,
        sites,
        unary[sites, ALPHA],
        lambda label, count: fees[label] * (count == (labels == label).sum()),
        fees[ALPHA] * (ALPHA not in labels),
    )
    assert energy(switch) == pytest.approx(min(map(energy, product((0, 1), repeat=len(sites)))), abs=1e-6)

    before, after = energy(np.zeros(len(sites)), 0 * fees), energy(np.ones(len(sites)), 0 * fees)
    assert labelling.energy() == pytest.approx(before)
    assert labelling.change(sites, np.full(len(sites), ALPHA), unary[sites, ALPHA]) == pytest.approx(
        after - before
    )
