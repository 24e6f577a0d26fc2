"""Intervals from a random sample, without replacement, of units that each hold a small whole number.

The units that were not looked at are drawn from their posterior, a Dirichlet-multinomial. Any figure that is
a function of such totals then has its interval in the quantiles of the draws. It closes as the sample grows
to the whole.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats

_DRAWS = 4000
_TAIL = 0.025


@dataclass(frozen=True)
class Interval:
    """An estimate with its 95% interval."""

    value: float
    low: float
    high: float
    answers: int
    """How many it rests on."""

    @classmethod
    def of(cls, draws: Floats, answers: int) -> "Interval":
        """From a figure worked out on `totals`. The estimate itself is always inside."""
        low, high = np.quantile(draws[1:], [_TAIL, 1 - _TAIL])
        return cls(float(draws[0]), float(min(low, draws[0])), float(max(high, draws[0])), answers)


def totals(answers: Sequence[int], units: int, most: int, rng: np.random.Generator) -> Floats:
    """The sum over all units: first its estimate, then draws from its posterior. Shape (1 + draws,).

    Each unit holds from 0 to `most`. The prior is worth one answer, half of it on 0: for yes or no that is
    Jeffreys's. Each higher number is half as likely as the one before.
    """
    above_zero = 0.5 ** np.arange(most)
    prior = 0.5 * np.append(1, above_zero / above_zero.sum())
    shares = rng.dirichlet(prior + np.bincount(np.array(answers, int), minlength=most + 1), _DRAWS)
    unseen = rng.multinomial(units - len(answers), shares) @ np.arange(most + 1)
    return np.append(units * sum(answers) / max(len(answers), 1), sum(answers) + unseen)
