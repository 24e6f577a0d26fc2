"""Gating: the tracklets in which an object that goes out of sight could turn up again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Ints, spans_to_indices
from tracking.core.boxes import around, centres, hull
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.group_flow.constants import GATING
from tracking.trackers.group_flow.tracklets import Tracklets

_BLOCK = 1000
_SAMPLE = 50


@dataclass(frozen=True, eq=False)
class Gate:
    """From loose ends forwards in time, or from loose starts backwards."""

    tracklets: Tracklets
    pace: float
    """A usual speed, in sizes a frame."""
    forwards: bool
    loose: Ints
    partners: Ints
    partner_frames: Ints
    """Rising."""

    @classmethod
    def of(cls, tracklets: Tracklets, pace: float, forwards: bool) -> "Gate":
        """A possible group is loose where nothing overlaps it, and can be joined anywhere.

        What holds one object at most is linked only at the ends of its chain.
        """
        may_be_group = tracklets.most_objects > 1
        ends = tracklets.start + tracklets.length == tracklets.chain_start[tracklets.chain + 1]
        starts = tracklets.start == tracklets.chain_start[tracklets.chain]
        if forwards:
            loose, others = np.where(may_be_group, tracklets.vanishes, ends), may_be_group | starts
        else:
            loose, others = np.where(may_be_group, tracklets.appears, starts), may_be_group | ends
        frames = (tracklets.first if forwards else tracklets.last).frame
        partners = np.flatnonzero(others)[np.argsort(frames[others], kind="stable")]
        return cls(tracklets, pace, forwards, np.flatnonzero(loose), partners, frames[partners])

    def affordable(self, longest: int) -> int:
        """The longest lag in frames, up to the one given, whose pairs are within the budget."""
        sample = self.loose[:: len(self.loose) // _SAMPLE + 1]
        budget = GATING.pairs + GATING.pairs_per_frame * int(np.ptp(self.tracklets.first.frame))
        while longest > 1 and len(sample):
            if len(self._near(sample, longest)[0]) * len(self.loose) / len(sample) < budget:
                break
            longest //= 2
        return longest

    def pairs(self, longest: int) -> Iterator[tuple[Ints, Ints]]:
        """Earlier and later tracklets of the pairs worth costing, block by block."""
        for begin in range(0, len(self.loose), _BLOCK):
            loose, partners = self._near(self.loose[begin : begin + _BLOCK], longest)
            yield (loose, partners) if self.forwards else (partners, loose)

    def _near(self, loose: Ints, longest: int) -> tuple[Ints, Ints]:
        """Time is cut into slabs, in each of which an end's gate is a box that grows with the lag."""
        sign, slab = (1 if self.forwards else -1), longest // 4 + 1
        own, others = (self.tracklets.last, self.tracklets.first)[::sign]
        own = own.take(loose)
        span = np.searchsorted(
            self.partner_frames, [own.frame.min() - longest, own.frame.max() + longest + 1]
        )
        partners = self.partners[span[0] : span[1]]
        others = others.take(partners)
        first_slab = (sign * own.frame + 1) // slab
        slabs = (sign * own.frame + longest) // slab - first_slab + 1
        which, slab_number = np.repeat(np.arange(len(loose)), slabs), spans_to_indices(first_slab, slabs)
        own = own.take(which)
        lag = np.minimum((slab_number + 1) * slab - sign * own.frame, longest)[:, None]
        speed = (np.linalg.norm(own.velocity, axis=1) + self.pace * own.size)[:, None]
        margin = GATING.margin * own.box[:, 2:].max(axis=1, keepdims=True) + GATING.spread * speed * lag
        region = hull(own.box, around(centres(own.box) + sign * lag * own.velocity, own.box[:, 2:]))
        region = around(centres(region), region[:, 2:] + 2 * margin)
        a, b = overlapping_pairs(slab_number, region, sign * others.frame // slab, others.box)
        apart = sign * (others.frame[b] - own.frame[a])
        timely = (apart >= 1) & (apart <= longest)
        return loose[which[a[timely]]], partners[b[timely]]
