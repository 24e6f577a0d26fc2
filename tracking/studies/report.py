"""The answer of a study: one measure, compared between the groups of one label."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from importlib.metadata import version
from itertools import islice
from typing import Any

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.errors import InputError
from tracking.studies.design import Design, MeasuredRun, design_of, label_called
from tracking.studies.robustness import Lever, Robustness, levers_of, robustness_of, trial_values
from tracking.studies.sheet import Row
from tracking.studies.statistics import PAIRED, Comparison, Summary, compare_all, corrected, summary

_MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class Report:
    """Each part is worked out when it is first read."""

    design: Design
    by: str
    measure: str
    remarks: tuple[str, ...] = ()
    """What the caller has to say, such as which rows matched nothing."""

    @classmethod
    def of(
        cls,
        rows: Sequence[Row],
        runs: Sequence[MeasuredRun | None],
        by: str,
        measure: str,
        remarks: Sequence[str] = (),
    ) -> "Report":
        """`runs` has each row's run, or None for a row that is left out."""
        by = label_called(by, rows)
        report = cls(design_of(rows, runs, by), by, measure, tuple(remarks))
        if measure not in report.measures:
            raise InputError(f"There is no measure {measure!r}. Choose from: {', '.join(report.measures)}.")
        return report

    @cached_property
    def measures(self) -> list[str]:
        """All that any of the runs has."""
        return list(dict.fromkeys(name for run in self.design.runs for name in run.measures.measures))

    @cached_property
    def values(self) -> Floats:
        """Shape (subjects, groups)."""
        return self.design.by_subject(trial_values(self.design, self.measure))

    @cached_property
    def groups(self) -> list[Summary]:
        """In the sheet's order."""
        return list(map(summary, self.design.groups, self.values.T))

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """Every pair of groups."""
        return corrected(compare_all(self.design.groups, self.values))

    @cached_property
    def levers(self) -> list[Lever]:
        """The doubts that move a difference, most first."""
        return levers_of(self.design, self.measure)

    @cached_property
    def robustness(self) -> list[Robustness]:
        """For each comparison."""
        return robustness_of(self.design, self.measure, self.comparisons, self.levers)

    @property
    def bin_s(self) -> float:
        """The length of a time bin."""
        return self.design.runs[0].measures.bin_s

    @cached_property
    def binned(self) -> dict[float, Floats]:
        """By its start in seconds, each bin in which any subject has a value: shape (subjects, groups)."""
        values = np.full(
            (len(self.design.trials), max(len(run.measures.binned) for run in self.design.runs)), np.nan
        )
        for place, trial in enumerate(self.design.trials):
            if self.measure in (run := trial.run.measures).measures:
                values[place, : len(run.binned)] = run.binned[
                    :, trial.place, run.measures.index(self.measure)
                ]
        tables = np.moveaxis(self.design.by_subject(values), 2, 0)
        return {
            round(number * self.bin_s, 6): table
            for number, table in enumerate(tables)
            if not np.isnan(table).all()
        }

    @cached_property
    def binned_groups(self) -> dict[float, list[Summary]]:
        """By the start of each bin."""
        return {
            start_s: list(map(summary, self.design.groups, table.T)) for start_s, table in self.binned.items()
        }

    @cached_property
    def binned_comparisons(self) -> dict[float, list[Comparison]]:
        """By the start of each bin. All pairs in all bins are corrected as one family."""
        family = [each for table in self.binned.values() for each in compare_all(self.design.groups, table)]
        found = iter(corrected(family))
        return {start_s: list(islice(found, len(self.comparisons))) for start_s in self.binned}

    @cached_property
    def heat(self) -> Floats:
        """Each group's mean share of the time in each cell, shape (groups, cells, cells)."""
        maps = self.design.by_subject(
            np.array([each.run.measures.heat[each.place] for each in self.design.trials])
        )
        return np.nansum(maps, axis=0) / np.maximum((~np.isnan(maps)).sum(axis=0), 1)

    @property
    def doubtful_runs(self) -> list[MeasuredRun]:
        """Those whose verdict is not good, the poor ones first. They are counted all the same."""
        doubtful = (run for run in self.design.runs if run.is_doubtful)
        return sorted(doubtful, key=lambda run: run.verdict is None or run.verdict.level != "poor")

    @cached_property
    def notes(self) -> list[str]:
        """All else that a reader must know of the numbers."""
        return [*self.remarks, *self._missing(), *self._untested(), *self._of_runs()]

    @property
    def method(self) -> str:
        """A paragraph for a paper."""
        tests = " or a ".join(dict.fromkeys(each.test for each in self.comparisons))
        sentences = [
            f"Animals were tracked and measured with Unbraid {version('unbraid')}.",
            "The subject was the unit of analysis. The fragments of a track were joined, animals that "
            "shared an arena were averaged as one subject, and a subject's trials in a group were averaged.",
            f"Groups were compared by a two-sided {tests}." if tests else "",
            "P values were corrected by Holm's method; the 95% intervals were not."
            * (len(self.comparisons) > 1),
            *(f"{name} was excluded ({reason})." for name, reason in self.design.excluded.items()),
        ]
        return " ".join(filter(None, sentences))

    def to_json(self) -> dict[str, Any]:
        """As `unbraid study --json` and the API give it."""
        return {
            "by": self.by,
            "measure": self.measure,
            "groups": list(map(asdict, self.groups)),
            "comparisons": [
                asdict(each.found)
                | {"range": each.span, "survives": each.survives}
                | {"cases": [{"case": name} | asdict(case) for name, case in each.cases.items()]}
                for each in self.robustness
            ],
            "subjects": [
                {
                    "subject": self.design.subjects[subject],
                    "group": self.design.groups[group],
                    "value": float(self.values[subject, group]),
                }
                for group, subject in np.argwhere(~np.isnan(self.values.T))
            ],
            "bin_s": self.bin_s,
            "bins": [
                {
                    "start_s": start_s,
                    "groups": list(map(asdict, groups)),
                    "comparisons": list(map(asdict, self.binned_comparisons[start_s])),
                }
                for start_s, groups in self.binned_groups.items()
            ],
            "doubts": [
                {"file": each.run.name, "doubt": each.number, "shifts": each.shifts} for each in self.levers
            ],
            "excluded": [{"name": name, "reason": reason} for name, reason in self.design.excluded.items()],
            "doubtful_runs": [
                {"file": run.name} | run.verdict.to_json() for run in self.doubtful_runs if run.verdict
            ],
            "notes": self.notes,
            "method": self.method,
        }

    def _missing(self) -> Iterator[str]:
        values = trial_values(self.design, self.measure)
        if lacking := [
            trial.name for trial, value in zip(self.design.trials, values, strict=True) if np.isnan(value)
        ]:
            yield f"These trials have no {self.measure}, and so do not count: {named(lacking)}."

    def _untested(self) -> Iterator[str]:
        sizes = {each.group: each.n for each in self.groups}
        for each in self.comparisons:
            pair = f"{each.a} and {each.b}"
            if each.p is None:
                yield f"{pair} are not tested: that needs two subjects in each, and values that vary."
            if (each.n_a, each.n_b) != (sizes[each.a], sizes[each.b]):
                which = "only one" if each.test == PAIRED else "both"
                yield f"The test of {pair} leaves out the subjects that are in {which} of them."

    def _of_runs(self) -> Iterator[str]:
        runs, warned = self.design.runs, defaultdict(list)
        for run in runs:
            for warning in run.measures.warnings:
                warned[warning].append(run.name)
        yield from (f"{named(names)}: {warning}" for warning, names in warned.items())
        if unaudited := sum(run.verdict is None for run in runs):
            yield f"{unaudited} of the {len(runs)} runs have no verdict on their quality."
        tried, left = (
            sum(getattr(run.measures, name) for run in runs) for name in ("tried_doubts", "open_doubts")
        )
        if tried < left:
            yield f"Of {left:,} open doubts, {tried:,} were tried the other way: each run's most doubtful."


def named(names: Sequence[str]) -> str:
    """Some names in a sentence, and the number of the rest."""
    rest = len(names) - _MOST_NAMED
    return "; ".join(names[:_MOST_NAMED]) + f" and {rest} more" * (rest > 0)
