"""Against worked examples: Student's (1908) sleep data and Dobson's (1983) plant weights, as R tests them."""

import numpy as np
import pytest

from tracking.studies.statistics import compare, compare_all, corrected, summary

SLEEP = np.array(
    [
        [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0],
        [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4],
    ]
)
PLANTS = [
    [4.17, 5.58, 5.18, 6.11, 4.50, 4.61, 5.17, 4.53, 5.33, 5.14],
    [4.81, 4.17, 4.41, 3.59, 5.87, 3.83, 6.03, 4.89, 4.32, 4.69],
    [6.31, 5.12, 5.54, 5.50, 5.37, 5.29, 4.92, 6.15, 5.80, 5.26],
]


def independent(samples):
    """Each value as that of a subject of its own."""
    groups = np.repeat(range(len(samples)), list(map(len, samples)))
    return np.where(groups[:, None] == range(len(samples)), np.concatenate(samples)[:, None], np.nan)


def figures(found):
    return found.t, found.df, found.low, found.high, found.p


def test_a_group_has_its_mean_spread_and_interval():
    found = summary("a", np.append(SLEEP[0], np.nan))
    assert (found.n, found.mean, found.sd, found.sem) == pytest.approx((10, 0.75, 1.78901, 0.565735), 1e-5)
    assert (found.low, found.high) == pytest.approx((-0.52978, 2.02978), 1e-4)


def test_different_subjects_get_welchs_test():
    found = compare("a", "b", *independent(SLEEP).T)
    assert figures(found) == pytest.approx((1.8608, 17.776, -0.20548, 3.36548, 0.07939), 1e-4)
    assert (found.difference, found.hedges_g) == pytest.approx((1.58, 0.797), 1e-3)


def test_repeated_subjects_get_the_paired_test_without_those_that_missed_a_day():
    found = compare("a", "b", np.append(SLEEP[0], 99), np.append(SLEEP[1], np.nan))
    assert figures(found) == pytest.approx((4.0621, 9, 0.70011, 2.45989, 0.002833), 1e-4)
    assert (found.test, found.n_a) == ("paired t-test", 10)


def test_one_subject_in_both_groups_does_not_pair_the_rest():
    found = compare("a", "b", *np.vstack([independent(SLEEP), [50, 60]]).T)
    assert found.p == pytest.approx(0.07939, 1e-4)


def test_several_groups_are_corrected_by_holms_method():
    found = corrected(compare_all("abc", independent(PLANTS)))
    assert [each.p for each in found] == pytest.approx([0.250, 0.096, 0.028], abs=5e-4)


@pytest.mark.parametrize("samples", [[[1], [2, 3]], [[1, 1], [2, 2]]])
def test_too_few_or_equal_values_give_a_difference_and_no_test(samples):
    found = compare("a", "b", *independent(samples).T)
    assert (found.difference, found.p) == (np.mean(samples[1]) - 1, None)
