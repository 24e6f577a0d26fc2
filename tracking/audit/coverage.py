"""Which of the movement lies under a box, and which boxes have movement under them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from tracking.audit.evidence import Detected
from tracking.audit.movement import Movement
from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import areas, centres, shared_areas
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks


@dataclass(frozen=True)
class _Constants:
    margin: float = 0.15
    """Around a box, in its sizes: for limbs and blur. Three pixels are added to it."""
    active: float = 0.03
    """A box is on something that moves if this share of its area changes."""
    travel: float = 0.25
    """In sizes. An object that goes this far between two frames must change the picture."""
    faint: float = 0.75
    untouched: float = 0.15
    """A patch belongs to no track if less than this share of it lies under boxes."""
    object_like: float = 0.25
    """A patch could be an object from this share of the change that a tracked one usually makes."""
    cells: int = 32
    restless: float = 0.3
    """A cell that changes outside of all boxes in this share of the pairs holds leaves, water or a clock.

    It must do so in each third of the video, which a slow object in a short clip does not.
    """
    neighbours: int = 8
    """The nearest boxes, among which one that overlaps a box is sought."""


_C = _Constants()


@dataclass(frozen=True, eq=False)
class Coverage:
    """Tracks held against movement. A sighting is one track in one pair of frames."""

    movement: Movement
    is_covered: Bools
    """Whether each of the movement's points lies under a box of either frame."""
    is_restless: Bools
    """Whether each point lies in a place that keeps changing by itself."""
    frame: Ints
    id: Ints
    box: Floats
    change: Floats
    """For each sighting, the square pixels that change under its two boxes."""
    travel: Floats
    """For each sighting, how far its box goes, in its sizes."""

    @classmethod
    def of(cls, movement: Movement, tracks: Tracks, scene: Scene) -> "Coverage":
        """The cost depends on the boxes in a frame, and not on the number of frames."""
        is_covered, parts = np.zeros(len(movement.frame), bool), [np.zeros((0, 8))]
        for frame in movement.frames.tolist():
            points = slice(*np.searchsorted(movement.frame, [frame, frame + 1]))
            one, other = (tracks.between(each, each) for each in (frame, frame + movement.lag))
            in_one, in_other = (_inside(movement.point[points], each.box) for each in (one, other))
            is_covered[points] = in_one.any(axis=0) | in_other.any(axis=0)
            ids, here, there = np.intersect1d(one.id, other.id, return_indices=True)
            change = (in_one[here] | in_other[there]).sum(axis=1) * movement.area[points][:1].sum()
            way = np.linalg.norm(centres(one.box[here]) - centres(other.box[there]), axis=1)
            way = np.where(one.is_unseen[here] | other.is_unseen[there], 0, way)
            travel = way / np.sqrt(areas(one.box[here]) + 1e-9)
            parts.append(np.column_stack([one.frame[here], ids, one.box[here], change, travel]))
        table = np.concatenate(parts)
        frames, ids = table[:, :2].astype(np.int64).T
        is_restless = _restless(movement, is_covered, scene)
        return cls(movement, is_covered, is_restless, frames, ids, table[:, 2:6], table[:, 6], table[:, 7])

    @cached_property
    def is_active(self) -> Bools:
        """Whether the picture changes under each sighting."""
        return self.change > _C.active * areas(self.box)

    @cached_property
    def travels(self) -> Bools:
        """Whether each sighting goes far enough that the picture must change."""
        return self.travel > _C.travel

    @cached_property
    def is_empty(self) -> Bools:
        """Whether each sighting travels over a picture that does not change.

        None does if that holds for most while hardly anything moves elsewhere: the objects are too faint.
        """
        is_empty, count = self.travels & ~self.is_active, self.travels.sum()
        is_too_faint = is_empty.sum() > _C.faint * count and self.is_missed.sum() < (1 - _C.faint) * count
        return is_empty & (not is_too_faint)

    @cached_property
    def usual_change(self) -> float:
        """The square pixels that an object changes as it moves; with none tracked, that a patch does."""
        changes = self.change[self.is_active] if self.is_active.any() else self.patch_area
        return float(np.quantile(changes, 0.75)) if len(changes) else 1.0

    @cached_property
    def patch_area(self) -> Floats:
        """Square pixels."""
        return np.bincount(self.movement.patch, self.movement.area).astype(float)

    @cached_property
    def patch_frame(self) -> Ints:
        """The earlier frame of each patch's pair."""
        return self.movement.frame[np.unique(self.movement.patch, return_index=True)[1]]

    @cached_property
    def patch_covered(self) -> Floats:
        """The share of each patch that lies under boxes."""
        return self._shares(self.is_covered)

    @cached_property
    def is_touched(self) -> Bools:
        """Whether each patch is of something that is tracked."""
        return self.patch_covered >= _C.untouched

    @cached_property
    def is_missed(self) -> Bools:
        """Whether each patch could be an object, and has no box."""
        is_large = self.patch_area >= _C.object_like * self.usual_change
        return is_large & ~self.is_touched & (self._shares(self.is_restless) < 0.5)

    def patch_box(self, patch: int) -> Floats:
        """The bounds of a patch."""
        points = self.movement.point[self.movement.patch == patch]
        return np.append(points.min(axis=0) - 1, np.ptp(points, axis=0) + 2)

    def _shares(self, flags: Bools) -> Floats:
        return np.bincount(self.movement.patch, flags) / np.bincount(self.movement.patch)


def untracked(detected: Detected, tracks: Tracks) -> Bools:
    """Whether each detection is clear of all the tracks' boxes, or nearly so."""
    is_clear = np.ones(len(detected.frame), bool)
    for frame in detected.frames.tolist():
        rows = slice(*np.searchsorted(detected.frame, [frame, frame + 1]))
        is_clear[rows] = overlaps(detected.box[rows], tracks.between(frame, frame).box).sum(axis=1) < 0.3
    return is_clear


def fixed(detected: Detected) -> Bools:
    """Whether each detection is also there a tenth of the video earlier or later, as a parked car is."""
    starts = np.searchsorted(detected.frame, np.append(detected.frames, np.iinfo(np.int32).max))
    rows, step = [slice(*pair) for pair in pairwise(starts)], max(1, len(detected.frames) // 10)
    is_fixed = np.zeros(len(detected.frame), bool)
    for one, other in zip(rows, rows[step:], strict=False):
        for own, rest in ((one, other), (other, one)):
            is_fixed[own] |= overlaps(detected.box[own], detected.box[rest]).max(axis=1) > 0.8
    return is_fixed


def overlaps(boxes: Floats, others: Floats) -> Floats:
    """The share of each box that lies in each of the others nearest to it; shape (boxes, a few)."""
    if not len(boxes) or not len(others):
        return np.zeros((len(boxes), 1))
    _, nearest = KDTree(centres(others)).query(centres(boxes), range(1, min(len(others), _C.neighbours) + 1))
    return shared_areas(boxes[:, None], others[nearest]) / (areas(boxes)[:, None] + 1e-9)


def _inside(points: Floats, boxes: Floats) -> Bools:
    """Shape (boxes, points)."""
    reach = (boxes[:, 2:] / 2 + _C.margin * np.sqrt(areas(boxes))[:, None] + 3).astype(np.float32)
    middle = centres(boxes).astype(np.float32)
    across, down = (np.abs(points[:, axis] - middle[:, [axis]]) <= reach[:, [axis]] for axis in (0, 1))
    return across & down


def _restless(movement: Movement, is_covered: Bools, scene: Scene) -> Bools:
    column, row = (movement.point * _C.cells / (scene.width, scene.height)).astype(int).T
    cell, pair = row * _C.cells + column, np.searchsorted(movement.frames, movement.frame)
    changes = np.zeros((len(movement.frames), _C.cells**2), bool)
    changes[pair[~is_covered], cell[~is_covered]] = True
    recurs = np.all([third.any(axis=0) for third in np.array_split(changes, 3)], axis=0)
    return (recurs & (changes.sum(axis=0) > _C.restless * len(movement.frames)))[cell]
