"""The objects that are being followed. Those last seen in the same detection are a group."""

from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.models import motion, size
from tracking.models.motion import FilterStates, MotionNoise
from tracking.trackers.frame_to_frame.measurements import Measurements

_MEMORY_S = 1.5
"""A lone object's histograms and area are averaged over about this long."""
_PARTIAL = 0.7
"""A view with less of its area teaches little about an object."""
_SPECK = 0.4
"""What has less of the usual area, and goes nowhere, is never confirmed."""
_LEAST_SHOWN = 0.2
"""A member that adds less of its area to its group's is hidden."""
LONGEST_HIDDEN_S = 2.0


class Population(NamedTuple):
    """One row per object. What is an object's own stays frozen while it is in a group."""

    id: Ints
    """Its first detection."""
    row: Ints
    """Its latest."""
    company: Ints
    """How many objects that detection held."""
    blob: FilterStates
    blob_histograms: Floats
    """The filter and the histograms of that detection."""
    own: FilterStates
    own_histograms: Floats
    own_area: Floats
    own_relative_area: Floats
    origin: Floats
    hits: Ints
    """Frames in which it was seen alone."""
    confirmed: Bools
    hidden_s: Floats
    """How long its group has been too small for all its members."""

    @classmethod
    def born(cls, seen: Measurements, which: Bools, noise: MotionNoise) -> "Population":
        """A new object for each of some detections."""
        row, histograms = seen.row[which], seen.histograms[which]
        count, ones = len(row), np.ones_like(row)
        state = motion.advanced(np.zeros(count, motion.STATE), seen.time_s, seen.box[which], ones > 0, noise)
        own = (
            state,
            histograms,
            seen.area[which],
            seen.relative_area[which],
            np.column_stack([state["x"], state["y"]]),
        )
        return cls(row, row, ones, state, histograms, *own, ones, np.zeros(count, bool), np.zeros(count))

    def select(self, rows: Ints | Bools) -> "Population":
        """A copy of some of the objects."""
        return Population._make(column[rows] for column in self)

    def joined(self, other: "Population") -> "Population":
        """These objects and the others."""
        return Population._make(map(np.concatenate, zip(self, other, strict=True))) if len(other.id) else self

    def moved(self, place: Ints, seen: Measurements, noise: MotionNoise) -> "Population":
        """The objects after a frame in which each is in the detection at `place`, or missed at -1."""
        after = Population._make(column.copy() for column in self)
        gap_s = seen.time_s - self.blob["time_s"]
        found = np.flatnonzero(place >= 0)
        place = place[found]
        company = np.bincount(place)[place]
        changed = company != self.company[found]
        after.row[found], after.company[found], after.blob_histograms[found] = (
            seen.row[place],
            company,
            seen.histograms[place],
        )
        after.blob[found] = motion.advanced(self.blob[found], seen.time_s, seen.box[place], changed, noise)

        largest = np.zeros(len(seen.row))
        np.maximum.at(largest, place, self.own_area[found])
        others = np.bincount(place, self.own_area[found], len(largest)) - largest
        cramped = (seen.area < largest + _LEAST_SHOWN * others)[place]
        hidden_s = np.maximum(self.hidden_s[found] + np.where(cramped, 1, -1) * gap_s[found], 0)
        after.hidden_s[found] = hidden_s * (company > 1)

        lone, place = found[company == 1], place[company == 1]
        after.hits[lone] += 1
        rate = np.maximum(1 / after.hits[lone], np.minimum(gap_s[lone] / _MEMORY_S, 0.25))
        is_partial = seen.area[place] < _PARTIAL * self.own_area[lone]
        rate[is_partial & self.confirmed[lone]] /= 5
        after.own_histograms[lone] += rate[:, None, None] * (
            seen.histograms[place] - self.own_histograms[lone]
        )
        after.own_area[lone] += rate * (seen.area[place] - self.own_area[lone])
        after.own_relative_area[lone] += rate * (seen.relative_area[place] - self.own_relative_area[lone])
        after.own[lone], after.blob_histograms[lone] = after.blob[lone], after.own_histograms[lone]
        return after

    def confirming(self, least_frames: float) -> "Population":
        """With those confirmed that have been seen for long enough, and are no specks."""
        if self.confirmed.all():
            return self
        way = np.hypot(self.own["x"] - self.origin[:, 0], self.own["y"] - self.origin[:, 1])
        relative_area = size.with_small_kinds(
            self.own_relative_area, way / np.maximum(self.own["width"], self.own["height"])
        )
        return self._replace(
            confirmed=self.confirmed | ((self.hits >= least_frames) & (relative_area >= _SPECK))
        )

    def not_lost(self, time_s: float, max_gap_s: float, fps: float) -> "Population":
        """Without those missed for too long. One frame is all that the unconfirmed may miss."""
        kept = time_s - self.blob["time_s"] - 1.5 / fps <= np.where(self.confirmed, max_gap_s, 1 / fps)
        return self if kept.all() else self.select(kept)

    def phantoms(self) -> Ints:
        """The least seen member of each group that has long been too small for all.

        In the paper, a fragment that rejoins its object stays a member for ever.
        """
        overdue = np.flatnonzero(self.hidden_s > LONGEST_HIDDEN_S)
        if len(overdue) == 0:
            return overdue
        suspects = np.flatnonzero(np.isin(self.row, self.row[overdue]))
        suspects = suspects[np.argsort(self.hits[suspects], kind="stable")]
        return suspects[np.unique(self.row[suspects], return_index=True)[1]]

    def without(self, members: Ints) -> "Population":
        """Without some members, whose groups then have room again."""
        relieved = self._replace(hidden_s=np.where(np.isin(self.row, self.row[members]), 0, self.hidden_s))
        return relieved.select(np.delete(np.arange(len(self.id)), members))
