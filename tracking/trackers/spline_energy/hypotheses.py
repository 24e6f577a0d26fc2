"""The upkeep of hypotheses: merging, extending, drawing at random, exchanging and cutting."""

from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import TypeVar

import numpy as np
from scipy.spatial import KDTree

from tracking.core.arrays import Ints
from tracking.trackers.spline_energy.energy import FALSE_ALARM, Solution
from tracking.trackers.spline_energy.trajectories import Trajectory

Item = TypeVar("Item")
_LIFETIME = 3
"""The iterations for which a hypothesis that nobody asks for is kept."""
_PARTNERS = 4
_COMPARISONS_PER_FIT = 10
_MOST_DRAWS = 200
_MEETING = 1.0
"""In sizes. Two trajectories that come this close may have been confused."""


class Hypotheses:
    """Proposes moves to a solution, which takes those that lower its energy."""

    def __init__(self, solution: Solution, rng: np.random.Generator, budget: int) -> None:
        self.solution, self.observed, self.rng = solution, solution.observed, rng
        self._budget = budget
        """Splines to fit and pairs to compare: a measure of work that is the same on every machine."""
        self._pool: dict[bytes, tuple[Trajectory, int]] = {}
        self._iteration = 0
        self._compared: set[tuple[int, ...]] = set()

    @property
    def is_spent(self) -> bool:
        """Whether the budget is used up. From then on only merges and refits are proposed."""
        return self._budget <= self.solution.comparisons / _COMPARISONS_PER_FIT

    def drop_unused(self) -> None:
        """End an iteration."""
        self._iteration += 1
        self._pool = {key: kept for key, kept in self._pool.items() if self._iteration - kept[1] < _LIFETIME}

    def merge(self) -> None:
        """Join one trajectory's end to another's start, the most promising pairs first."""
        solution, promises = self.solution, []
        for one, other in self._ends_and_starts():
            rows = np.union1d(solution.members[one], solution.members[other])
            merged = self._fit(rows)
            before = solution.labelling.costs[rows].sum() + sum(
                solution.trajectories[k].label_cost for k in (one, other)
            )
            after = np.minimum(merged.costs_of(rows), self.observed.weight[rows]).sum() + merged.label_cost
            if after < before + 0.5:
                promises.append((after - before, solution.members[one][-1], solution.members[other][0]))
        # A pair is named by two detections, so that it still holds when either side has been merged.
        for _, end, start in sorted(promises):
            one, other = solution.labels[[end, start]].tolist()
            if FALSE_ALARM not in (one, other) and one != other:
                solution.expand(self._fit(np.union1d(solution.members[one], solution.members[other])))

    def extend(self) -> None:
        """Take in the false alarms that lie where a trajectory is heading, or where it came from."""
        for rows in self._affordable(self.solution.members.values()):
            for way in (1, -1):
                label = int(self.solution.labels[rows[len(rows) // 2]])
                if label != FALSE_ALARM and len(found := self._ahead(self.solution.trajectories[label], way)):
                    self.solution.expand(self._fit(np.union1d(self.solution.members[label], found)))

    def draw(self) -> None:
        """Lines through random pairs of false alarms, refitted to all that lie along them."""
        observed, labels = self.observed, self.solution.labels
        free = np.flatnonzero(labels == FALSE_ALARM)
        for row in self._affordable(self.rng.choice(free, min(len(free) // 4, _MOST_DRAWS), replace=False)):
            later = observed.time(free) - observed.time(row)
            apart = np.hypot(*(observed.point[free, :2] - observed.point[row, :2]).T)
            gate = np.exp(observed.point[row, 2]) * (1 + 2 * later)
            partners = free[(later > 0) & (later < 3) & (apart < gate)]
            if labels[row] == FALSE_ALARM and len(partners) > 1:
                line = self._fit(np.array([row, self.rng.choice(partners)]))
                along = line.sites[
                    (labels[line.sites] == FALSE_ALARM) & (line.costs < observed.weight[line.sites])
                ]
                if len(along) > 2:
                    self.solution.expand(self._fit(along))

    def exchange(self) -> None:
        """Where two trajectories meet, try each with the other's future. No single expansion can."""
        solution = self.solution
        for one in self._affordable(solution.trajectories):
            for other in solution.near(solution.trajectories[one]) if one in solution.trajectories else ():
                if other > one and self._is_new(one, other) and self._exchange(one, other):
                    break

    def cut(self) -> None:
        """Try each trajectory cut at its longest gap and at its worst fit, and without the lesser part."""
        solution, observed = self.solution, self.observed
        for label, rows in self._affordable(solution.members.items()):
            if len(rows) < 4 or not self._is_new(label):
                continue
            gaps, misfits = (
                np.diff(observed.frame[rows]),
                solution.labelling.costs[rows] / observed.weight[rows],
            )
            for at in {*(1 + np.argsort(-gaps)[: min(3, (gaps > 2).sum())]), 1 + misfits[1:].argmax()}:
                parts = sorted(np.split(rows, [at]), key=len)
                if self._replace([label], parts[1:]) or self._replace([label], parts):
                    break

    def refit(self) -> None:
        """The continuous step. A new fit is kept only if the whole energy falls."""
        for label, rows in list(self.solution.members.items()):
            if self._fit(rows) is not self.solution.trajectories[label]:
                self._replace([label], [rows])

    def _affordable(self, items: Iterable[Item]) -> Iterator[Item]:
        return takewhile(lambda _: not self.is_spent, list(items))

    def _fit(self, rows: Ints) -> Trajectory:
        key = rows.tobytes()
        self._budget -= key not in self._pool
        trajectory = self._pool[key][0] if key in self._pool else Trajectory.through(rows, self.observed)
        self._pool[key] = (trajectory, self._iteration)
        return trajectory

    def _replace(self, old: list[int], parts: list[Ints]) -> bool:
        return self.solution.replace(old, [(rows, self._fit(rows)) for rows in parts if len(rows) > 1])

    def _is_new(self, *labels: int) -> bool:
        is_new = labels not in self._compared
        self._budget -= is_new
        self._compared.add(labels)
        return is_new

    def _ends_and_starts(self) -> list[tuple[int, int]]:
        """Each end with the starts that are nearest in place and time, and each start with such ends."""
        observed, members = self.observed, self.solution.members
        if len(members) < 2:
            return []
        labels = np.array(list(members))
        starts, ends = (np.array([rows[at] for rows in members.values()]) for at in (0, -1))
        size = np.exp(np.median(observed.point[ends, 2]))
        at_start, at_end = (
            np.column_stack([observed.point[rows, :2] / size, observed.time(rows)]) for rows in (starts, ends)
        )
        nearest = KDTree(at_start).query(at_end, min(6 * _PARTNERS, len(labels)))[1]
        one, other = np.repeat(np.arange(len(labels)), nearest.shape[1]), nearest.ravel()
        gap = at_start[other, 2] - at_end[one, 2]
        follows = (
            (gap > -1) & (gap <= observed.max_gap) & (starts[other] > starts[one]) & (ends[other] > ends[one])
        )
        chosen = follows & (follows.reshape(nearest.shape).cumsum(axis=1).ravel() <= _PARTNERS)
        return list(zip(labels[one[chosen]].tolist(), labels[other[chosen]].tolist(), strict=True))

    def _ahead(self, trajectory: Trajectory, way: int) -> Ints:
        observed, frames = self.observed, 1 + int(self.rng.uniform(0.2, 2) / self.observed.tick)
        first = trajectory.last + 1 if way > 0 else trajectory.first - frames
        begin, end = observed.frame_start[np.clip([first, first + frames], 0, len(observed.frame_time))]
        rows = begin + np.flatnonzero(self.solution.labels[begin:end] == FALSE_ALARM)
        expected = trajectory.spline.at(observed.time(rows))
        apart = np.hypot(*(observed.point[rows, :2] - expected[:, :2]).T)
        return rows[apart < 2 * observed.radius * np.exp(expected[:, 2])]

    def _exchange(self, one: int, other: int) -> bool:
        solution, frame = self.solution, self.observed.frame
        first, apart = solution.trajectories[one].separations(solution.trajectories[other])
        edges = np.flatnonzero(np.diff(apart < _MEETING, prepend=False, append=False)).reshape(-1, 2)
        a, b = solution.members[one], solution.members[other]
        for begin, end in edges:
            for at in sorted({begin, begin + apart[begin:end].argmin(), (begin + end) // 2, end}):
                a_early, b_early = frame[a] < first + at, frame[b] < first + at
                parts = [np.concatenate([a[a_early], b[~b_early]]), np.concatenate([b[b_early], a[~a_early]])]
                if self._replace([one, other], parts):
                    return True
        return False
