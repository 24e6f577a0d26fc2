"""Where an object that goes out of sight could turn up again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Ints, spans_to_indices
from tracking.core.boxes import around, centres, hull
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.group_flow.motion import Motion
from tracking.trackers.group_flow.tracklets import Tracklets

_BLOCK = 1000
_SAMPLE = 50
_PAIRS = 500_000
_PAIRS_PER_FRAME = 2000
"""With `_PAIRS`, the budget that keeps the time for a noisy video in proportion to its length."""


@dataclass(frozen=True, eq=False)
class Search:
    """From loose ends forwards in time, or from loose starts backwards."""

    tracklets: Tracklets
    forwards: bool
    loose: Ints
    partners: Ints
    partner_frames: Ints
    """Rising."""

    @classmethod
    def of(cls, tracklets: Tracklets, forwards: bool, are_blobs: bool) -> "Search":
        """A blob is loose where nothing overlaps it, and may join any other. Boxes link chain to chain."""
        if are_blobs:
            loose = tracklets.loose_tail if forwards else tracklets.loose_head
            others = np.ones(len(tracklets), bool)
        else:
            ends = tracklets.start + tracklets.length == tracklets.chain_start[tracklets.chain + 1]
            starts = tracklets.start == tracklets.chain_start[tracklets.chain]
            loose, others = (ends, starts) if forwards else (starts, ends)
        frames = (tracklets.head if forwards else tracklets.tail).frame
        partners = np.flatnonzero(others)[np.argsort(frames[others], kind="stable")]
        return cls(tracklets, forwards, np.flatnonzero(loose), partners, frames[partners])

    def affordable(self, longest: int, motion: Motion) -> int:
        """The longest lag, up to the one given, whose pairs are within the budget."""
        sample = self.loose[:: len(self.loose) // _SAMPLE + 1]
        budget = _PAIRS + _PAIRS_PER_FRAME * int(np.ptp(self.tracklets.head.frame))
        while longest > 1 and len(sample):
            if len(self._near(sample, longest, motion)[0]) * len(self.loose) / len(sample) < budget:
                break
            longest //= 2
        return longest

    def pairs(self, longest: int, motion: Motion) -> Iterator[tuple[Ints, Ints]]:
        """Earlier and later tracklets of the pairs worth costing, block by block."""
        for begin in range(0, len(self.loose), _BLOCK):
            loose, partners = self._near(self.loose[begin : begin + _BLOCK], longest, motion)
            yield (loose, partners) if self.forwards else (partners, loose)

    def _near(self, loose: Ints, longest: int, motion: Motion) -> tuple[Ints, Ints]:
        """Time is cut into slabs, in each of which an end reaches over a box that grows with the lag."""
        sign, slab = (1 if self.forwards else -1), longest // 4 + 1
        own, others = (self.tracklets.tail, self.tracklets.head)[::sign]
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
        speed = np.linalg.norm(own.velocity, axis=1) + motion.pace * own.size
        margin = 1.5 * own.box[:, 2:].max(axis=1, keepdims=True) + 0.4 * speed[:, None] * lag
        region = hull(own.box, around(centres(own.box) + sign * lag * own.velocity, own.box[:, 2:]))
        region = around(centres(region), region[:, 2:] + 2 * margin)
        a, b = overlapping_pairs(slab_number, region, sign * others.frame // slab, others.box)
        apart = sign * (others.frame[b] - own.frame[a])
        timely = (apart >= 1) & (apart <= longest)
        return loose[which[a[timely]]], partners[b[timely]]
