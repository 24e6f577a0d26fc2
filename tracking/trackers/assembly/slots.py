"""Tracks in the making: a slot for each identity and frame, to be given a box."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import areas, centres
from tracking.core.compiled import kernel

_SAMPLES = 20_000
_JITTER = 0.025
"""In sizes."""
_DARTING = 0.3
"""At so many sizes a frame, smoothing would cut corners."""
_TOLERATED_MISS = 1.35
"""As a multiple of the least. More cuts the corners of animals' paths; less leaves a detector's sway."""


@dataclass(frozen=True, eq=False)
class Slots:
    """In order of path and then frame, with no frame left out."""

    path: Ints
    frame: Ints
    row: Ints
    """The detection, the largest if there are several; -1 in a gap."""
    box: Floats
    """Around the path's fragments, or the group's box."""
    merged: Bools
    fragments: dict[int, list[int]]
    """The further detections of the slots that have several."""

    @cached_property
    def seen(self) -> Bools:
        """Whether there is a detection."""
        return self.row >= 0

    @cached_property
    def lone(self) -> Bools:
        """Whether the identity has its detection to itself."""
        return self.seen & ~self.merged

    @cached_property
    def shakiness(self) -> float:
        """From 0 for exact boxes to 1 for a detector's, whose jitter is worth smoothing away.

        Real turns last, but jitter bends a track one way in one frame and back in the next.
        """
        at = np.flatnonzero(self.lone[:-3] & self.lone[1:-2] & self.lone[2:-1] & self.lone[3:])
        at = at[self.path[at] == self.path[at + 3]][:: len(at) // _SAMPLES + 1]
        if not len(at):
            return 0.0
        steps = np.diff(centres(self.box[at[:, None] + np.arange(4)]), axis=1)
        steps /= np.sqrt(areas(self.box[at]) + 1e-9)[:, None, None]
        if np.linalg.norm(steps, axis=2).mean() > _DARTING:
            return 0.0
        bends = np.diff(steps, axis=1)
        back, strength = -(bends[:, 0] * bends[:, 1]).mean(), (bends**2).mean() + 1e-12
        return float(np.clip(2 * back / strength, 0, 1) * min(np.sqrt(strength / 6) / _JITTER, 1))

    def mostly(self, column: Bools) -> Bools:
        """For each slot, whether a column of the detections holds for most of its path's rows."""
        return (2 * np.bincount(self.path, self.seen & column[self.row]) > np.bincount(self.path, self.seen))[
            self.path
        ]

    def anchors(self, known: Bools) -> tuple[Ints, Ints]:
        """The nearest known slots of the same path, before and after.

        Where one side has none, both are the other side's; where the path has none, the slot itself.
        """
        index = np.arange(len(known), dtype=np.int32)
        before = np.maximum.accumulate(np.where(known, index, 0))
        after = np.minimum.accumulate(np.where(known, index, index[-1])[::-1])[::-1]
        has_before, has_after = (known[side] & (self.path[side] == self.path) for side in (before, after))
        before = np.where(has_before, before, np.where(has_after, after, index))
        return before, np.where(has_after, after, before)

    def interpolated(self, values: Floats, known: Bools) -> Floats:
        """The rows of values, linear between a path's known slots and constant beyond them."""
        unknown = np.flatnonzero(~known)
        before, after = (side[unknown] for side in self.anchors(known))
        share = ((unknown - before) / np.maximum(after - before, 1))[:, None]
        filled = values.copy()
        filled[unknown] = values[before] + share * (values[after] - values[before])
        return filled

    def smoothed(
        self, values: Floats, sigma: float, weight: Floats | Bools | None = None, at: Ints | None = None
    ) -> Floats:
        """The rows of values, or those `at` some slots, read off lines fitted within about `sigma` frames."""
        weight = np.ones(len(values), np.float32) if weight is None else weight.astype(np.float32) + 1e-6
        window = np.exp(-0.5 * (np.arange(int(2.5 * sigma + 0.5) + 1) / max(sigma, 1e-3)) ** 2)
        at = np.arange(len(values)) if at is None else at
        return _local_lines(np.ascontiguousarray(values, np.float32), weight, self.path, window, at)

    def widest_sigma(self, values: Floats, weight: Floats, most: float) -> float:
        """The largest `sigma` up to `most` at which `smoothed` still foretells slots that it is not shown.

        A detector errs alike in neighbouring frames, so the `sigma` that foretells best would be too small.
        """
        held_out = self.lone & (self.frame % 8 < 2)
        at = np.flatnonzero(held_out)[:: held_out.sum() // _SAMPLES + 1]
        sigmas = np.geomspace(min(most, 1), most, 6)
        misses = [np.abs(self.smoothed(values, s, weight * ~held_out, at) - values[at]).sum() for s in sigmas]
        return float(sigmas[np.array(misses) <= _TOLERATED_MISS * min(misses)].max())


@kernel(fastmath=True)
def _local_lines(values: Floats, weight: Floats, path: Ints, window: Floats, at: Ints) -> Floats:
    smooth = np.empty((len(at), values.shape[1]), np.float32)
    for index, slot in enumerate(at):
        for column in range(values.shape[1]):
            total = steps = squares = level = slope = 0.0
            for other in range(max(0, slot - len(window) + 1), min(len(values), slot + len(window))):
                if path[other] == path[slot]:
                    step = other - slot
                    share = window[abs(step)] * weight[other]
                    total, steps, squares = total + share, steps + share * step, squares + share * step * step
                    level += share * values[other, column]
                    slope += share * step * values[other, column]
            squares += 1e-3 * total
            smooth[index, column] = (squares * level - steps * slope) / (squares * total - steps * steps)
    return smooth
