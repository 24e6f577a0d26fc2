"""A trajectory hypothesis, with its data term (Eq. 3) and its label cost (Eq. 6)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.compiled import kernel
from tracking.trackers.spline_energy.observations import Observations
from tracking.trackers.spline_energy.splines import Spline

_GATE = 4.0
"""In false alarms' worth of squared distance. A detection that lies further off cannot take the label."""
_MOST_MISFIT = 2.0
_SIZE_WEIGHT = 1.0
_COLOUR_WEIGHT = 0.4
_HIDDEN_SHARE = 0.3
"""Of the cost of going undetected, while the curve runs through another detection's box."""
_PATIENCE = 4.0
"""The knot spans after which a gap has cost twice as much per span as a short one."""
_BODY = 0.4
"""In sizes. Two curves that come closer than this begin to collide."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A spline through some detections, from the frame of the first to that of the last."""

    spline: Spline
    first: int
    path: Floats
    """Its x, y and log size in each frame."""
    sites: Ints
    costs: Floats
    """The detections that can take its label, and what each would pay."""
    label_cost: float
    """Its label cost, but for collisions, which depend on the other trajectories."""

    @classmethod
    def through(cls, rows: Ints, observed: Observations) -> "Trajectory":
        """Fit some detections, in rising order."""
        options, weights = observed.options, observed.weight[rows]
        stiffness = options.dynamics * observed.radius**2
        spline = Spline.through(observed.time(rows), observed.point[rows], weights, stiffness)
        first, last = observed.frame[rows[[0, -1]]].tolist()
        path = spline.at(observed.frame_time[first : last + 1])
        colour = weights @ observed.colour[rows] / weights.sum()
        seen = observed.point, observed.half, observed.colour, observed.frame_start[first : last + 2]
        index = observed.by_x, observed.widest
        sites, misfits, unfaithful = _compare(path, colour, *seen, *index, observed.radius, observed.tick)
        order = np.argsort(sites)
        label_cost = (
            options.dynamics * bending(spline)
            + options.persistence * _loose_ends(rows, observed)
            + options.fidelity * unfaithful
            + options.regularisation
        )
        return cls(spline, first, path, sites[order], (observed.weight[sites] * misfits)[order], label_cost)

    @property
    def last(self) -> int:
        """The frame in which it ends."""
        return self.first + len(self.path) - 1

    @cached_property
    def extent(self) -> Floats:
        """The least and the greatest frame, x and y, with half a size to spare."""
        low, high = self.path.min(axis=0), self.path.max(axis=0)
        spare = np.exp(high[2]) / 2
        return np.array([[self.first, *(low[:2] - spare)], [self.last, *(high[:2] + spare)]])

    def costs_of(self, rows: Ints) -> Floats:
        """What some detections would pay for its label; infinity for those that cannot take it."""
        return _look_up(self.sites, self.costs, rows)

    def separations(self, other: "Trajectory") -> tuple[int, Floats]:
        """The first frame that two have in common, and their distance in sizes from there on."""
        first = max(self.first, other.first)
        return first, _separations(self.path[first - self.first :], other.path[first - other.first :])

    def overlap_frames(self, other: "Trajectory") -> float:
        """For how many frames' worth two trajectories coincide."""
        return float((1 - np.square(self.separations(other)[1] / _BODY)).clip(0).sum())


def bending(spline: Spline) -> float:
    """Squared accelerations, in sizes and knot spans. The logarithm lets an animal dart now and then."""
    squares = np.square(spline.bends[:, :2]).sum(axis=1) / np.exp(2 * spline.controls[1:-1, 2].clip(0, 12))
    return float(2 * np.log1p(squares / 2).sum())


def _loose_ends(rows: Ints, observed: Observations) -> float:
    """Starts and ends cost little at the border, and nothing at the window's own start and end."""
    start, end = observed.time(rows[0]), observed.frame_time[-1] - observed.time(rows[-1])
    return float(min(start, observed.inland[rows[0]]) + min(end, observed.inland[rows[-1]]))


@kernel()
def _compare(
    path: Floats,
    colour: Floats,
    points: Floats,
    halves: Floats,
    colours: Floats,
    frame_start: Ints,
    by_x: Ints,
    widest: float,
    radius: float,
    tick: float,
) -> tuple[Ints, Floats, float]:
    """The detections near a path, their misfits in false alarms' worth, and the knot spans without any."""
    sites = np.empty(frame_start[-1] - frame_start[0], np.int64)
    misfits, count = np.empty(len(sites)), 0
    unfaithful = gap = 0.0
    for frame in range(len(path)):
        gate, missing = radius * np.exp(path[frame, 2]), 1.0
        reach, low, high = max(widest, np.sqrt(_GATE) * gate), frame_start[frame], frame_start[frame + 1]
        while low < high:
            middle = (low + high) // 2
            is_left = points[by_x[middle], 0] < path[frame, 0] - reach
            low, high = (middle + 1, high) if is_left else (low, middle)
        for row in by_x[low : frame_start[frame + 1]]:
            if points[row, 0] > path[frame, 0] + reach:
                break
            x, y = abs(points[row, 0] - path[frame, 0]), abs(points[row, 1] - path[frame, 1])
            if x < halves[row, 0] and y < halves[row, 1]:
                missing = min(missing, _HIDDEN_SHARE)
            if x * x + y * y < _GATE * gate**2:
                misfit = (x * x + y * y) / gate**2 + _SIZE_WEIGHT * (points[row, 2] - path[frame, 2]) ** 2
                missing = 0.0 if misfit < 1 else missing
                for axis in range(len(colour)):
                    misfit += _COLOUR_WEIGHT * (colours[row, axis] - colour[axis]) ** 2
                sites[count], misfits[count] = row, min(misfit, _MOST_MISFIT)
                count += 1
        gap = gap + missing * tick if missing else 0.0
        unfaithful += missing * tick * (1 + 2 * gap / _PATIENCE)
    return sites[:count], misfits[:count], unfaithful


@kernel()
def _look_up(sites: Ints, costs: Floats, rows: Ints) -> Floats:
    found = np.full(len(rows), np.inf)
    for i, place in enumerate(np.searchsorted(sites, rows)):
        if place < len(sites) and sites[place] == rows[i]:
            found[i] = costs[place]
    return found


@kernel()
def _separations(a: Floats, b: Floats) -> Floats:
    apart = np.empty(min(len(a), len(b)))
    for i in range(len(apart)):
        apart[i] = np.sqrt(((a[i, 0] - b[i, 0]) ** 2 + (a[i, 1] - b[i, 1]) ** 2) / np.exp(a[i, 2] + b[i, 2]))
    return apart
