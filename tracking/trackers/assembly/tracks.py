"""From each identity's detections to its box in every frame."""

from collections.abc import Sequence

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints, spans_to_indices
from tracking.core.detections import Detections
from tracking.core.progress import Progress, silent
from tracking.core.scene import Scene
from tracking.core.tracks import State, Tracks
from tracking.trackers.assembly.edges import in_view
from tracking.trackers.assembly.hiding import hidden_slots, waiting_boxes
from tracking.trackers.assembly.members import place_members
from tracking.trackers.assembly.slots import Slots

_CONFIDENCE = {State.MERGED: 0.75, State.INTERPOLATED: 0.5, State.HIDDEN: 0.5}
"""What is left of the detections' confidence where a box was inferred."""


def assemble(
    paths: Sequence[Ints],
    detections: Detections,
    scene: Scene,
    *,
    shared_box: bool = False,
    whole: bool = False,
    progress: Progress = silent,
) -> Tracks:
    """Tracks from the detection rows of each identity; path `i` gets id `i + 1`.

    Rows of one frame in one path are fragments, and a row in several paths is a group. With
    `shared_box` its members all get the group's box. With `whole` every track spans the scene's frames,
    and is `hidden` in its long gaps.
    """
    if not sum(map(len, paths)):
        return Tracks.of()
    slots = slots_of(paths, detections, scene, whole)
    if shared_box:
        box = slots.interpolated(slots.box, slots.seen)
    else:
        box = place_members(slots, detections, scene, progress)
    state = np.select([slots.merged, slots.seen], [State.MERGED, State.OBSERVED], State.INTERPOLATED)
    if whole and (hidden := hidden_slots(slots, scene)).any():
        box[hidden], state[hidden] = waiting_boxes(slots, hidden, box, scene), State.HIDDEN
    confidence = slots.interpolated(detections.confidence[slots.row, None], slots.seen)[:, 0]
    for inferred, share in _CONFIDENCE.items():
        confidence[state == inferred] *= share
    columns = slots.frame, slots.path + 1, box, confidence, state, _group_numbers(slots)
    shown = slice(None) if whole else slots.mostly(detections.jitters) | in_view(slots, box, scene)
    return Tracks.of(*(column[shown] for column in columns))


def slots_of(paths: Sequence[Ints], detections: Detections, scene: Scene, whole: bool = False) -> Slots:
    """The paths' slots, with the boxes as detected."""
    rows = np.concatenate([np.asarray(path, np.int64) for path in paths])
    path = np.repeat(np.arange(len(paths)), list(map(len, paths)))
    claims = np.bincount(rows, minlength=len(detections))
    order = _in_order(path * 2**32 + detections.frame[rows], claims[rows], detections.area[rows])
    rows, path = rows[order], path[order]
    frame = detections.frame[rows]
    present, begin = np.unique(path, return_index=True)
    first, last = frame[begin], np.maximum.reduceat(frame, begin)
    if whole:
        first, last = np.full_like(first, scene.first_frame), np.full_like(last, scene.last_frame)
    lengths = last - first + 1
    which = np.searchsorted(present, path)
    slot = (np.cumsum(lengths) - lengths - first)[which] + frame
    main = np.flatnonzero(np.diff(slot, prepend=-1))
    # A member's stray fragment is no part of its group's blob.
    belongs = claims[rows] == np.repeat(claims[rows[main]], np.diff(main, append=len(rows)))
    rows, slot = rows[belongs], slot[belongs]
    filled, main = np.unique(slot, return_index=True)

    row = np.full(lengths.sum(), -1)
    row[filled] = rows[main]
    merged = (row >= 0) & (claims[row] > 1)
    box = np.zeros((len(row), 4), np.float32)
    box[filled] = _hulls(detections.box[rows], main)
    frames = spans_to_indices(first, lengths).astype(np.int32)
    fragments: dict[int, list[int]] = {}
    for extra in np.flatnonzero(np.diff(slot) == 0) + 1:
        fragments.setdefault(int(slot[extra]), []).append(int(rows[extra]))
    return Slots(np.repeat(present, lengths).astype(np.int32), frames, row, box, merged, fragments)


def _in_order(moment: Ints, claims: Ints, area: Floats) -> Ints:
    """By moment. Of the few fragments that share one, the most claimed comes first, then the largest."""
    order = np.argsort(moment, kind="stable")
    is_tie = np.diff(moment[order]) == 0
    tied = np.r_[is_tie, False] | np.r_[False, is_tie]
    rows = order[tied]
    order[tied] = rows[np.lexsort((-area[rows], -claims[rows], moment[rows]))]
    return order


def _hulls(boxes: Floats, starts: Ints) -> Floats:
    near = np.minimum.reduceat(boxes[:, :2], starts)
    return np.hstack([near, np.maximum.reduceat(boxes[:, :2] + boxes[:, 2:], starts) - near])


def _group_numbers(slots: Slots) -> Ints:
    """One number for each stretch of frames in which a blob holds the same members."""
    members = np.flatnonzero(slots.merged)
    numbers = np.zeros(len(slots.frame), np.int32)
    if not len(members):
        return numbers
    blob = np.unique(slots.row[members], return_inverse=True)[1]
    tokens = np.random.default_rng(0).integers(2**50, size=slots.path.max() + 1)
    company = np.zeros(blob.max() + 1, np.int64)
    np.add.at(company, blob, tokens[slots.path[members]])
    changed = (np.diff(members) > 1) | (np.diff(company[blob]) != 0) | (np.diff(slots.path[members]) != 0)
    begins: Bools = np.r_[True, changed]
    first_blob = blob[begins][np.cumsum(begins) - 1]
    numbers[members] = np.unique(first_blob, return_inverse=True)[1] + 1
    return numbers
