"""How far two trackers differ over a set of sequences, and how sure that is."""

from collections.abc import Sequence

import numpy as np

from tracking.evaluation.scores import Tally, combined


def difference(a: Sequence[Tally], b: Sequence[Tally], metric: str) -> tuple[float, float, float]:
    """The combined metric of b less that of a, and its 95% interval, which is NaN for one sequence.

    Both hold the same sequences in the same order. The standard error is the jackknife's, from leaving out
    each sequence in turn, and is widened by Student's t: a bootstrap is too sure of a few sequences.
    """
    from scipy.special import stdtrit

    def gap(without: int | None) -> float:
        first, second = (combined(t for at, t in enumerate(side) if at != without)[metric] for side in (a, b))
        return second - first

    whole, count = gap(None), len(a)
    if count < 2:
        return whole, np.nan, np.nan
    error = np.sqrt((count - 1) * np.var([gap(at) for at in range(count)]))
    margin = float(stdtrit(count - 1, 0.975) * error)
    return whole, whole - margin, whole + margin
