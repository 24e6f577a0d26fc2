"""A study's numbers in words, for the command, the page and the figures."""

import numpy as np

from tracking.studies.robustness import Robustness
from tracking.studies.statistics import Comparison


def rounded(value: float | None) -> str:
    """Four significant digits, or all of a whole part that is longer; a dash for none."""
    if value is None:
        return "\N{EN DASH}"
    return (
        f"{value:,.0f}"
        if abs(value) >= 1000
        else np.format_float_positional(value, 4, fractional=False, trim="-")
    )


def p_text(p: float) -> str:
    """A p value as papers print it."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def outcome(comparison: Comparison) -> str:
    """A difference with its interval, its effect size and its test."""
    if comparison.p is None:
        return f"{rounded(comparison.difference)}, not tested"
    difference, low, high = map(rounded, (comparison.difference, comparison.low, comparison.high))
    return (
        f"{difference} (95% interval {low} to {high}), "
        f"Hedges' g = {comparison.hedges_g:.2f}, {p_text(comparison.p)} by {comparison.test}"
    )


def survival(robustness: Robustness) -> str:
    """Whether the conclusion holds in all other cases."""
    if not robustness.cases or robustness.span is None:
        return "No open doubt, doubtful run or other rule changes this measure."
    least, greatest = map(rounded, robustness.span)
    if robustness.survives is None:
        return f"In the other cases, the difference ranges from {least} to {greatest}."
    count, upsets = len(robustness.cases), len(robustness.upsets)
    verdict = f"changes in {upsets} of {count} other cases" if upsets else "holds in every other case"
    return f"The conclusion {verdict}. The difference ranges from {least} to {greatest}."
