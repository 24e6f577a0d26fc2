"""From a sheet's rows to the independent subjects, and their trials."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from tracking.core.arrays import Floats, Ints
from tracking.core.errors import InputError
from tracking.core.verdict import Verdict
from tracking.studies.run_measures import RunMeasures
from tracking.studies.sheet import ARENA, EXCLUDED, FILE, SUBJECT, TRIAL_EXCLUDED, Row, labels_of, reason_in

MOST_GROUPS = 30


@dataclass(frozen=True, eq=False)
class MeasuredRun:
    """One video's result. Rows that name one video share one of these."""

    name: str
    measures: RunMeasures
    verdict: Verdict | None = None

    @property
    def is_doubtful(self) -> bool:
        """Whether the audit found something wrong with it."""
        return self.verdict is not None and self.verdict.level != "good"


@dataclass(frozen=True, eq=False)
class Trial:
    """One arena of one run."""

    row: Row
    run: MeasuredRun
    place: int
    """Of its arena among the run's."""
    subject: str
    group: str

    @property
    def name(self) -> str:
        """The file, with the arena if it has several."""
        arena = self.run.measures.arenas[self.place]
        return f"{self.run.name}, arena {arena}" if arena else self.run.name


@dataclass(frozen=True, eq=False)
class Design:
    """The trials that count."""

    trials: list[Trial]
    excluded: dict[str, str]
    """The reason, by the name of the subject or trial."""

    @cached_property
    def subjects(self) -> list[str]:
        """In the sheet's order."""
        return list(dict.fromkeys(trial.subject for trial in self.trials))

    @cached_property
    def groups(self) -> list[str]:
        """In the sheet's order."""
        return list(dict.fromkeys(trial.group for trial in self.trials))

    @cached_property
    def runs(self) -> list[MeasuredRun]:
        """In the sheet's order."""
        return list(dict.fromkeys(trial.run for trial in self.trials))

    def by_subject(self, values: Floats) -> Floats:
        """The mean of each subject's trials in each group: (trials, ...) to (subjects, groups, ...).

        NaN is no value, in both.
        """
        shape = (len(self.subjects), len(self.groups), *values.shape[1:])
        sums, counts = np.zeros((2, shape[0] * shape[1], *shape[2:]))
        np.add.at(sums, self._cells, np.nan_to_num(values))
        np.add.at(counts, self._cells, ~np.isnan(values))
        return (sums / np.where(counts > 0, counts, np.nan)).reshape(shape)

    @cached_property
    def _cells(self) -> Ints:
        subject = {name: place for place, name in enumerate(self.subjects)}
        return np.array(
            [subject[each.subject] * len(self.groups) + self.groups.index(each.group) for each in self.trials]
        )


def label_called(name: str, rows: Sequence[Row]) -> str:
    """The title of the label that a user means, in whatever case."""
    labels = labels_of(rows)
    fitting = (
        [name] if name in labels else [each for each in labels if each.casefold() == name.strip().casefold()]
    )
    if not fitting:
        choice = f"Choose from: {', '.join(labels)}." if labels else "Add a column such as group."
        raise InputError(f"The sheet has no label {name!r} to group by. {choice}")
    return fitting[0]


def design_of(rows: Sequence[Row], runs: Sequence[MeasuredRun | None], by: str) -> Design:
    """`runs` has each row's run, or None for a row that is left out."""
    kept, excluded = counted_rows(rows)
    trials = [trial for place in kept if (run := runs[place]) for trial in _trials(rows[place], run, by)]
    if not trials:
        raise InputError("No row of the sheet has a result that counts.")
    _check_cells(trials, by)
    return Design(_with_companions_joined(trials), excluded)


def counted_rows(rows: Sequence[Row]) -> tuple[list[int], dict[str, str]]:
    """The places of the rows that are not excluded, and by name why the others are."""
    reasons = {_who(row).casefold(): (_who(row), why) for row in rows if (why := reason_in(row, EXCLUDED))}
    excluded, kept = dict(reasons.values()), []
    for place, row in enumerate(rows):
        if _who(row).casefold() not in reasons:
            if why := reason_in(row, TRIAL_EXCLUDED):
                excluded[_where(row)] = why
            else:
                kept.append(place)
    return kept, excluded


def _who(row: Row) -> str:
    return row.get(SUBJECT) or _where(row)


def _where(row: Row) -> str:
    return f"{row[FILE]}, arena {row[ARENA]}" if row.get(ARENA) else row[FILE]


def _trials(row: Row, run: MeasuredRun, by: str) -> Iterator[Trial]:
    """A row that names no arena stands for all. In a run that is not divided, `arena` is only a label."""
    arenas, places = run.measures.arenas, list(range(len(run.measures.arenas)))
    if len(arenas) > 1 and (named := row.get(ARENA, "").casefold()):
        by_name = [place for place in places if arenas[place].casefold() == named]
        places = by_name or [place for place in places if named.removeprefix("arena ") == str(place + 1)]
        if not places:
            raise InputError(f"{run.name} has no arena {row[ARENA]}. Its arenas are {', '.join(arenas)}.")
    for place in places:
        yield Trial(row, run, place, row.get(SUBJECT, ""), row[by])


def _check_cells(trials: Sequence[Trial], by: str) -> None:
    """Merged cells leave blanks, and a slip of the hand would make a group of its own."""
    for title, cells in ((by, [each.group for each in trials]), (SUBJECT, [each.subject for each in trials])):
        if not all(cells) and (title == by or any(cells)):
            blank = trials[cells.index("")]
            raise InputError(
                f"{blank.name} has no {title}. Fill in every cell of that column, or exclude it."
            )
    spellings = defaultdict(list)
    for group in dict.fromkeys(trial.group for trial in trials):
        spellings[_gist(group)].append(group)
    if alike := next((each for each in spellings.values() if len(each) > 1), None):
        raise InputError(
            f"In the column {by}, {alike[0]!r} and {alike[1]!r} look like one group. "
            "Spell them alike if they are, and more differently if they are two."
        )
    if len(spellings) > MOST_GROUPS:
        raise InputError(
            f"The column {by} makes {len(spellings)} groups. A study compares up to {MOST_GROUPS}."
        )


def _gist(group: str) -> str | float:
    """A name without its case, its letters' width and a full stop; or the number it spells."""
    plain = unicodedata.normalize("NFKC", group).casefold().rstrip(".")
    return float(plain.replace(",", ".")) if re.fullmatch(r"\d*[.,]?\d+(e[-+]?\d+)?", plain) else plain


def _with_companions_joined(trials: Sequence[Trial]) -> list[Trial]:
    """Each arena once. Subjects that ever share an arena are one subject, since they are not independent."""
    names: dict[str, str] = {}
    firsts: dict[tuple[MeasuredRun, int], Trial] = {}
    companions = DisjointSet()
    for trial in trials:
        name = names.setdefault(trial.subject.casefold(), trial.subject) or trial.name
        first = firsts.setdefault((trial.run, trial.place), replace(trial, subject=name))
        if first.group != trial.group:
            raise InputError(
                f"{trial.name} is listed under both {first.group!r} and {trial.group!r}. "
                "Animals that share an arena are measured together, so they must be of one group."
            )
        companions.add(name)
        companions.merge(first.subject, name)
    return [
        replace(each, subject=" + ".join(sorted(companions.subset(each.subject)))) for each in firsts.values()
    ]
