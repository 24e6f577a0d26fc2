"""Whether a difference survives the tracker's doubts, the doubtful runs, and other rules of measuring."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from tracking.core.arrays import Floats
from tracking.studies.design import Design, MeasuredRun
from tracking.studies.statistics import ALPHA, Comparison, compare, compare_all, corrected, difference


@dataclass(frozen=True, eq=False)
class Lever:
    """An open doubt whose repair would change the measure."""

    run: MeasuredRun
    number: int
    trial: int
    value: float
    """The trial's, after the repair."""
    shifts: list[float]
    """What that adds to each comparison's difference."""

    @property
    def largest_shift(self) -> float:
        """Without its sign."""
        return max(map(abs, self.shifts), default=0.0)


@dataclass(frozen=True)
class Robustness:
    """One comparison, and what it comes to under each other assumption that changes a value."""

    found: Comparison
    cases: dict[str, Comparison]

    @property
    def span(self) -> tuple[float, float] | None:
        """The least and the greatest difference."""
        known = [
            each.difference for each in (self.found, *self.cases.values()) if each.difference is not None
        ]
        return (min(known), max(known)) if known else None

    @property
    def survives(self) -> bool | None:
        """Whether every case leads to the same conclusion; None if there is no test to conclude from."""
        return None if self.found.p is None else not self.upsets

    @property
    def upsets(self) -> list[str]:
        """The cases that lead to another conclusion, or to none."""
        return [name for name, case in self.cases.items() if _conclusion(case) != _conclusion(self.found)]


def trial_values(design: Design, measure: str, rule: str | None = None) -> Floats:
    """Each trial's value, shape (trials,). A run that has no such other rule follows it already."""
    values = np.full(len(design.trials), np.nan)
    for place, trial in enumerate(design.trials):
        if measure in (run := trial.run.measures).measures:
            table = run.by_rule[run.rules.index(rule)] if rule in run.rules else run.values
            values[place] = table[trial.place, run.measures.index(measure)]
    return values


def levers_of(design: Design, measure: str) -> list[Lever]:
    """The doubts that matter, those that move a difference most coming first."""
    values, levers = trial_values(design, measure), []
    base = _differences(design, values)

    def shifts(place: int, value: float) -> Floats:
        changed = values.copy()
        changed[place] = value
        return np.nan_to_num(_differences(design, changed) - base)

    for place, trial in enumerate(design.trials):
        run, old = trial.run.measures, values[place]
        if not run.doubts or measure not in run.measures:
            continue
        # A difference is linear in a trial's value, as long as the trial has one.
        news, slope = run.by_doubt[:, run.measures.index(measure)], shifts(place, old + 1)
        for row in np.flatnonzero(~np.isclose(news, old, equal_nan=True)).tolist():
            (number, arena), new = run.doubts[row], float(news[row])
            if arena == trial.place:
                own = shifts(place, new) if math.isnan(new - old) else slope * (new - old)
                levers.append(Lever(trial.run, number, place, new, own.tolist()))
    return sorted(levers, key=lambda lever: -lever.largest_shift)


def robustness_of(
    design: Design, measure: str, found: Sequence[Comparison], levers: Sequence[Lever]
) -> list[Robustness]:
    """For each of the comparisons."""
    values = trial_values(design, measure)
    others = {
        name: corrected(compare_all(design.groups, design.by_subject(changed)))
        for name, changed in _other_values(design, measure, values)
        if not np.allclose(changed, values, equal_nan=True)
    }
    results = []
    for place, (a, b) in enumerate(combinations(range(len(design.groups)), 2)):
        cases = {}
        for sign, verb in ((-1, "lowers"), (1, "raises")):
            if pushing := [lever for lever in levers if sign * lever.shifts[place] > 0]:
                table = design.by_subject(_pushed(values, pushing))
                case = compare(found[place].a, found[place].b, table[:, a], table[:, b])
                family = corrected([*found[:place], case, *found[place + 1 :]])
                cases[f"Every doubt that {verb} it goes the other way"] = family[place]
        results.append(Robustness(found[place], cases | {name: each[place] for name, each in others.items()}))
    return results


def _other_values(design: Design, measure: str, values: Floats) -> Iterator[tuple[str, Floats]]:
    is_doubtful = [trial.run.is_doubtful for trial in design.trials]
    yield "The doubtful runs are left out", np.where(is_doubtful, np.nan, values)
    for rule in dict.fromkeys(rule for run in design.runs for rule in run.measures.rules):
        yield rule, trial_values(design, measure, rule)


def _pushed(values: Floats, levers: Sequence[Lever]) -> Floats:
    """The values with the effects of single repairs added up."""
    pushed = values.copy()
    for lever in levers:
        change = lever.value - values[lever.trial]
        pushed[lever.trial] = lever.value if math.isnan(change) else pushed[lever.trial] + change
    return pushed


def _differences(design: Design, values: Floats) -> Floats:
    return np.array([difference(a, b) for a, b in combinations(design.by_subject(values).T, 2)])


def _conclusion(comparison: Comparison) -> float | None:
    """The sign of a significant difference, 0 for one that is not, and None if there is no test."""
    if comparison.p is None or comparison.difference is None:
        return None
    return float(np.sign(comparison.difference)) if comparison.p < ALPHA else 0.0
