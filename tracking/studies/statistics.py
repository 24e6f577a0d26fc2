"""Groups and their differences. A sample has a value for each subject, shape (subjects,), or NaN."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import scipy  # which loads `scipy.stats` on first use: that is slow, and every web process imports this file

from tracking.core.arrays import Floats

ALPHA = 0.05
WELCH, PAIRED = "Welch's t-test", "paired t-test"
_ROUNDING = 1e-9
"""Values whose spread is less than this share of their size are all the same, but for rounding."""


@dataclass(frozen=True)
class Summary:
    """One group. `low` and `high` bound the mean's 95% interval. What cannot be had is None."""

    group: str
    n: int
    mean: float | None = None
    sd: float | None = None
    sem: float | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Comparison:
    """Group `b` less group `a`, with its 95% interval. `p` is corrected for the other comparisons."""

    a: str
    b: str
    test: str
    n_a: int
    n_b: int
    difference: float | None = None
    low: float | None = None
    high: float | None = None
    hedges_g: float | None = None
    t: float | None = None
    df: float | None = None
    p_uncorrected: float | None = None
    p: float | None = None


def summary(group: str, sample: Floats) -> Summary:
    """Its n, mean and spread."""
    sample = sample[~np.isnan(sample)]
    if len(sample) < 2:
        return Summary(group, len(sample), *sample.tolist())
    mean, sd = float(sample.mean()), float(sample.std(ddof=1))
    sem = sd / math.sqrt(len(sample))
    half = sem * float(scipy.stats.t.ppf(1 - ALPHA / 2, len(sample) - 1))
    return Summary(group, len(sample), mean, sd, sem, mean - half, mean + half)


def compared_values(a: Floats, b: Floats) -> tuple[Floats, Floats, bool]:
    """The values that a test takes, and whether they are pairs.

    They are if at least half of the smaller group's subjects are in both groups, and the others are then
    left out. Otherwise those in both are left out, so that the samples are independent.
    """
    in_a, in_b = ~np.isnan(a), ~np.isnan(b)
    both = in_a & in_b
    if both.any() and 2 * both.sum() >= min(in_a.sum(), in_b.sum()):
        return a[both], b[both], True
    return a[in_a & ~both], b[in_b & ~both], False


def difference(a: Floats, b: Floats) -> float:
    """The mean of `b` less that of `a`, over the compared values; NaN if either has none."""
    a, b, _ = compared_values(a, b)
    return float(b.mean() - a.mean()) if len(a) and len(b) else math.nan


def compare(name_a: str, name_b: str, sample_a: Floats, sample_b: Floats) -> Comparison:
    """One test, not yet corrected. It needs two subjects a side, and values that vary."""
    a, b, is_paired = compared_values(sample_a, sample_b)
    found = Comparison(name_a, name_b, PAIRED if is_paired else WELCH, len(a), len(b))
    if len(a) and len(b):
        found = replace(found, difference=float(b.mean() - a.mean()))
    if min(len(a), len(b)) < 2:
        return found
    if (np.ptp(b - a) if is_paired else max(np.ptp(a), np.ptp(b))) <= _ROUNDING * np.abs([*a, *b]).max():
        return found
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # one side may be constant
        test = scipy.stats.ttest_rel(b, a) if is_paired else scipy.stats.ttest_ind(b, a, equal_var=False)
    low, high = map(float, test.confidence_interval(1 - ALPHA))
    figures: dict[str, Any] = {
        "t": float(test.statistic),
        "df": float(test.df),
        "hedges_g": _hedges_g(a, b, is_paired),
    }
    return replace(
        found, low=low, high=high, p_uncorrected=float(test.pvalue), p=float(test.pvalue), **figures
    )


def compare_all(groups: Sequence[str], values: Floats) -> list[Comparison]:
    """Every pair of groups, not yet corrected. `values` has the shape (subjects, groups)."""
    pairs = combinations(range(len(groups)), 2)
    return [compare(groups[a], groups[b], values[:, a], values[:, b]) for a, b in pairs]


def corrected(family: Sequence[Comparison]) -> list[Comparison]:
    """The comparisons with Holm's p: the i-th smallest of m, from 0, times m - i, and never falling."""
    tested = sorted(
        (each.p_uncorrected, place) for place, each in enumerate(family) if each.p_uncorrected is not None
    )
    found, highest = list(family), 0.0
    for rank, (p, place) in enumerate(tested):
        highest = max(highest, min(1.0, p * (len(tested) - rank)))
        found[place] = replace(family[place], p=highest)
    return found


def _hedges_g(a: Floats, b: Floats, is_paired: bool) -> float:
    """The difference in pooled standard deviations, times 1 - 3 / (4 df - 1). For pairs, df is n - 1."""
    pooled_df = len(a) + len(b) - 2
    pooled_sd = math.sqrt(((len(a) - 1) * a.var(ddof=1) + (len(b) - 1) * b.var(ddof=1)) / pooled_df)
    df = len(a) - 1 if is_paired else pooled_df
    return float((b.mean() - a.mean()) / pooled_sd * (1 - 3 / (4 * df - 1)))
