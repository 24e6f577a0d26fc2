"""The alternation between labelling and fitting, in one window."""

import numpy as np

from tracking.core.arrays import Ints, rows_by_label
from tracking.trackers.spline_energy.energy import Solution
from tracking.trackers.spline_energy.hypotheses import Hypotheses
from tracking.trackers.spline_energy.observations import Observations

BUDGET = 25_000
"""Per window; see `Hypotheses`. When it is spent, the next iteration is the last."""
_GRACE = 2
"""Iterations in which short first hypotheses may join up before they must pay their way."""
_SETTLED = 1e-3


def minimise(observed: Observations, rng: np.random.Generator) -> tuple[list[Ints], list[float], bool]:
    """Each trajectory's detections; the energy at first and after each iteration; whether it was hurried."""
    solution = Solution(observed, [rows for rows in rows_by_label(observed.chain).values() if len(rows) > 1])
    hypotheses, energies = Hypotheses(solution, rng, BUDGET), [solution.energy()]
    for iteration in range(1, observed.options.iterations + 1):
        is_hurried = hypotheses.is_spent
        is_last = is_hurried or iteration == observed.options.iterations
        hypotheses.merge()
        hypotheses.extend()
        hypotheses.draw()
        for label, trajectory in list(solution.trajectories.items()):
            if label in solution.trajectories:
                solution.expand(trajectory, label)
        if iteration > _GRACE or is_last:
            solution.expand_false_alarms()
        hypotheses.refit()
        hypotheses.exchange()
        if iteration > _GRACE:
            hypotheses.cut()
        hypotheses.drop_unused()
        energies.append(solution.energy())
        if is_last or (iteration > _GRACE + 1 and energies[-2] - energies[-1] <= _SETTLED * energies[-1]):
            break
    return list(solution.members.values()), energies, is_hurried
