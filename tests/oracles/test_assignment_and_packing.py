from itertools import product

import numpy as np
import pytest
from scipy.sparse import csr_array

from tracking.solvers.assignment import assign, assign_sparse
from tracking.solvers.set_packing import cheapest_packing


def cheapest_by_enumeration(needs, costs):
    choices = np.array(list(product([0, 1], repeat=len(costs))))
    return (choices[(choices @ needs <= 1).all(axis=1)] @ costs).min()


@pytest.mark.parametrize("seed", range(20))
def test_both_assignments_find_the_cheapest_matching(seed):
    table = np.random.default_rng(seed).uniform(-3, 2, (3, 4))
    rows, columns = np.indices(table.shape).reshape(2, -1)
    best = cheapest_by_enumeration(np.c_[np.eye(3)[rows], np.eye(4)[columns]], table.ravel())
    assert table[assign(table)].sum() == pytest.approx(best)
    assert table.ravel()[assign_sparse(7 * rows, columns, table.ravel())].sum() == pytest.approx(best)


@pytest.mark.parametrize("seed", range(30))
def test_the_packing_is_the_cheapest_of_all(seed):
    rng = np.random.default_rng(seed)
    needs = np.array([rng.permutation(9) < rng.integers(2, 4) for _ in range(12)])
    costs = rng.uniform(-3, 0.5, 12)
    chosen, exact = cheapest_packing(csr_array(needs), costs)
    assert exact
    assert needs[chosen].sum(axis=0).max() == 1
    assert costs[chosen].sum() == pytest.approx(cheapest_by_enumeration(needs, costs))


def test_a_tangle_too_large_to_solve_at_once_gets_a_sound_and_good_packing():
    needs = sum(np.eye(300, 302, shift, dtype=int) for shift in range(3))
    costs = np.random.default_rng(0).uniform(-3, -1, 300)
    best, _ = cheapest_packing(csr_array(needs), costs)
    chosen, exact = cheapest_packing(csr_array(needs), costs, most_options=40)
    assert not exact
    assert needs[chosen].sum(axis=0).max() == 1
    assert costs[chosen].sum() < 0.97 * costs[best].sum()
