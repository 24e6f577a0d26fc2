"""The trajectories in use and each detection's label, changed only by moves that lower Eq. 5."""

from collections.abc import Collection, Sequence
from itertools import combinations, count

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.solvers.expansion import Labelling
from tracking.trackers.spline_energy.extents import Extents
from tracking.trackers.spline_energy.observations import Observations
from tracking.trackers.spline_energy.trajectories import Trajectory

FALSE_ALARM = -1
_LEAST_GAIN = 1e-4
_CELL_SIZES = 16


class Solution:
    """A state of the search. A label names one trajectory for good; a refit gets a new one."""

    def __init__(self, observed: Observations, first_guess: Sequence[Ints]) -> None:
        self.observed = observed
        self.labelling = Labelling(
            np.full(len(observed.frame), FALSE_ALARM), observed.weight.copy(), observed.neighbours
        )
        self.trajectories: dict[int, Trajectory] = {}
        self.members: dict[int, Ints] = {}
        self.comparisons = 0
        """How many pairs were checked for collisions so far."""
        self._new_labels = count()
        self._extents = Extents(_CELL_SIZES * float(np.exp(np.median(observed.point[:, 2]))))
        for rows in first_guess:
            label, trajectory = next(self._new_labels), Trajectory.through(rows, observed)
            rows = rows[np.isfinite(trajectory.costs_of(rows))]
            if len(rows):
                self._apply(rows, np.full(len(rows), label), trajectory.costs_of(rows), {label: trajectory})

    @property
    def labels(self) -> Ints:
        """Each detection's label."""
        return self.labelling.labels

    def energy(self) -> float:
        """Eq. 5, summed afresh."""
        label_costs = (
            each.label_cost + self._collisions(each, {label}) / 2 for label, each in self.trajectories.items()
        )
        return self.labelling.energy() + sum(label_costs)

    def near(self, trajectory: Trajectory) -> list[int]:
        """The labels in use that share a frame with a trajectory and may come within a size of it."""
        return self._extents.touching(trajectory.extent)

    def expand(self, trajectory: Trajectory, label: int | None = None) -> bool:
        """Alpha-expansion of a new hypothesis, or of the trajectory in use that has this label.

        The cut knows each label's own cost. Collisions are between pairs, so the true energy decides.
        """
        alpha, label_cost = (next(self._new_labels), trajectory.label_cost) if label is None else (label, 0.0)
        others = self.labels[trajectory.sites] != alpha
        sites, costs = trajectory.sites[others], trajectory.costs[others]
        if not len(sites):
            return False
        switch = self.labelling.expansion(alpha, sites, costs, self._saving, label_cost + _LEAST_GAIN)
        new = {alpha: trajectory} if label is None else {}
        return self._attempt(sites[switch], np.full(switch.sum(), alpha), costs[switch], new)

    def expand_false_alarms(self) -> None:
        """Alpha-expansion of the label that explains nothing. It also drops the tracks that do not pay."""
        sites = np.flatnonzero(self.labels != FALSE_ALARM)
        if len(sites):
            sites = sites[
                self.labelling.expansion(FALSE_ALARM, sites, self.observed.weight[sites], self._saving)
            ]
            self._attempt(sites, np.full(len(sites), FALSE_ALARM), self.observed.weight[sites], {})

    def replace(self, old: Sequence[int], parts: Sequence[tuple[Ints, Trajectory]]) -> bool:
        """Give the detections of some labels to new trajectories, if that lowers the energy.

        Those that are in no part, or do not fit theirs, become false alarms.
        """
        sites = np.sort(np.concatenate([self.members[label] for label in old]))
        labels, costs = np.full(len(sites), FALSE_ALARM), self.observed.weight[sites]
        new = {}
        for rows, trajectory in parts:
            offered = trajectory.costs_of(rows)
            fits = offered < 1.5 * self.observed.weight[rows]
            if fits.any():
                new[label := next(self._new_labels)] = trajectory
                places = np.searchsorted(sites, rows[fits])
                labels[places], costs[places] = label, offered[fits]
        return self._attempt(sites, labels, costs, new)

    def _saving(self, label: int, site_count: int) -> float:
        if label == FALSE_ALARM or site_count < len(self.members[label]):
            return 0.0
        return self.trajectories[label].label_cost + self._collisions(self.trajectories[label], {label})

    def _attempt(self, sites: Ints, labels: Ints, costs: Floats, new: dict[int, Trajectory]) -> bool:
        if not len(sites):
            return False
        losers, counts = np.unique(self.labels[sites], return_counts=True)
        gone = {
            label: self.trajectories[label]
            for label, lost in zip(losers.tolist(), counts.tolist(), strict=True)
            if label != FALSE_ALARM and lost == len(self.members[label])
        }
        change = self.labelling.change(sites, labels, costs) - self._label_costs(gone.values(), gone)
        if change + self._label_costs(new.values(), gone) > -_LEAST_GAIN:
            return False
        self._apply(sites, labels, costs, new)
        return True

    def _label_costs(self, trajectories: Collection[Trajectory], gone: Collection[int]) -> float:
        """What some trajectories add to those in use, but for the labels that are gone."""
        among = sum(one.overlap_frames(other) for one, other in combinations(trajectories, 2))
        alone = sum(each.label_cost + self._collisions(each, gone) for each in trajectories)
        return alone + among * self.observed.options.collision * self.observed.tick

    def _collisions(self, trajectory: Trajectory, ignored: Collection[int]) -> float:
        others = [self.trajectories[label] for label in self.near(trajectory) if label not in ignored]
        self.comparisons += len(others)
        return (
            sum(map(trajectory.overlap_frames, others)) * self.observed.options.collision * self.observed.tick
        )

    def _apply(self, sites: Ints, labels: Ints, costs: Floats, new: dict[int, Trajectory]) -> None:
        touched = {*self.labels[sites].tolist(), *labels.tolist()} - {FALSE_ALARM}
        self.labels[sites], self.labelling.costs[sites] = labels, costs
        self.trajectories |= new
        for label, trajectory in new.items():
            self._extents.add(label, trajectory.extent)
        for label in touched:
            reachable = self.trajectories[label].sites
            self.members[label] = reachable[self.labels[reachable] == label]
            if not len(self.members[label]):
                del self.trajectories[label], self.members[label]
                self._extents.remove(label)
