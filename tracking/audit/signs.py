"""The signs of a wrong run. Each is a number that is near 0 for a right one; docs/audit.md defines them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tracking.audit.audit import Audit
from tracking.audit.coverage import overlaps
from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import areas, centres
from tracking.core.result import Doubt
from tracking.core.tracks import State, Tracks

FADING = 0.05
"""The doubt of a start or an end in the distance, which is no loose end."""
_FEW = 10
"""A share is taken of at least this many, so that one odd case among three is no alarm."""
_TRACK_S = 30.0
"""A longer track counts as several, so that jumps do not add up with the length of the video."""
_OVERLAP = 0.4
_MOST_ENDS = 100
"""Whose boxes are looked up, to see whether they lie together."""


class Sign(NamedTuple):
    """How strong a sign is, a frame that shows it, and the boxes in which it shows, if it has any."""

    value: float = 0.0
    frame: int | None = None
    boxes: Floats | None = None


def missed(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The share of the moving things that have no box. None weighs more than a usual object.

    Where all objects are there all the time, one can be missed only while some box is on nothing that moves.
    Other movement is then a reflection, a shadow or a hand.
    """
    if (seen := audit.coverage) is None or audit.is_selective or not seen.is_missed.any():
        return Sign()
    frames = seen.movement.frames

    def by_pair(frame: Ints, weights: Floats | Bools) -> Floats:
        return np.bincount(np.searchsorted(frames, frame), weights, len(frames)).astype(float)

    lost = by_pair(seen.patch_frame, seen.is_missed * np.minimum(seen.patch_area / seen.usual_change, 1))
    if audit.is_closed and len(seen.id):
        lost = np.minimum(lost, by_pair(seen.frame, ~seen.is_active))
    found = np.minimum(seen.change / seen.usual_change, 1).sum()
    return Sign(lost.sum() / max(lost.sum() + found, _FEW), int(frames[lost.argmax()]))


def partial(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The share of the tracked things' movement that lies outside the boxes.

    Where a count or a detector vouches for whole objects, that is only their tails and shadows.
    """
    is_vouched = audit.is_closed or (audit.evidence.detected is not None and not audit.has_blobs)
    if (seen := audit.coverage) is None or is_vouched or not seen.is_touched.any():
        return Sign()
    outside = seen.is_touched * seen.patch_area * (1 - seen.patch_covered)
    return Sign(
        outside.sum() / seen.patch_area[seen.is_touched].sum(), int(seen.patch_frame[outside.argmax()])
    )


def empty(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The share of the travelling boxes under which the picture does not change."""
    if (seen := audit.coverage) is None:
        return Sign()
    return _share(seen.frame[seen.is_empty], seen.travels.sum(), seen.box[seen.is_empty])


def rooted(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The share of the boxes on moving things whose track goes nowhere, while others travel."""
    if (seen := audit.coverage) is None or audit.is_closed or not len(seen.id):
        return Sign()
    ids, reach = _reach(audit.tracks)
    is_rooted = seen.is_active & (reach[np.searchsorted(ids, seen.id)] < 0.5)
    if not (reach > 3).any() or is_rooted.sum() > 0.9 * seen.is_active.sum():
        return Sign()
    return _share(seen.frame[is_rooted], seen.is_active.sum(), seen.box[is_rooted])


def unused(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The share of the whole objects, as a model or a file sees them, that no track is on."""
    if (detected := audit.evidence.detected) is None:
        return Sign()
    wanted = audit.is_unused | (detected.is_whole & ~audit.is_untracked)
    return _share(detected.frame[audit.is_unused], wanted.sum())


def rival(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The factor by which the number of blobs differs under a recipe that did nearly as well."""
    if (other := audit.rival) is None:
        return Sign()
    fewer, more = sorted([other.objects, audit.scene.trial[0].objects])
    return Sign(more / max(fewer, 1), other.frame)


def clutter(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The number of frames in which blobs were dropped, because there were too many."""
    if (detected := audit.evidence.detected) is None or not audit.has_blobs or not len(detected.capped):
        return Sign()
    return Sign(len(detected.capped), int(detected.capped[0]))


def loose_ends(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The share of the tracks' starts and ends that lie in plain view, and that nobody has accepted."""
    ends = [doubt for doubt in doubts if doubt.kind in ("start", "end") and doubt.doubt > FADING]
    if not ends:
        return Sign()
    rows = (audit.tracks.between(end.swap_frame, end.swap_frame) for end in ends[:_MOST_ENDS])
    boxes = np.concatenate([own.box[own.id == end.ids[0]] for own, end in zip(rows, ends, strict=False)])
    return Sign(len(ends) / (2 * audit.track_count), ends[0].swap_frame, boxes)


def jumps(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """Jumps per track, of those in frames that are still in doubt."""
    tracks, found = audit.tracks, audit.kinematics
    holding = [each for each in doubts if each.kind in ("merge", "gap", "jump")]
    firsts = np.sort([each.first_frame - 1 for each in holding])
    lasts = np.sort([each.last_frame + 2 for each in holding])
    frames = tracks.frame[found.jumps]
    is_open = np.searchsorted(firsts, frames, side="right") > np.searchsorted(lasts, frames)
    if not is_open.any():
        return Sign()
    count = max(audit.track_count, len(tracks) / audit.scene.fps / _TRACK_S, 2)
    return Sign(
        is_open.sum() / count, int(tracks.frame[found.jumps[(found.jump_lengths * is_open).argmax()]])
    )


def flicker(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The share of the boxes that grow and shrink again, or the reverse, within a moment."""
    return _share(audit.tracks.frame[audit.kinematics.flickers], len(audit.tracks))


def inferred(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The share of the boxes that were placed inside a merged blob or across a gap."""
    rows = Tracks.concatenated(audit.frames)
    return _share(rows.frame[np.isin(rows.state, (State.MERGED, State.INTERPOLATED))], len(rows))


def crowded(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The share of the boxes that lie to a good part in another."""
    shown = [rows.select(rows.state != State.HIDDEN) for rows in audit.frames]
    frames = [rows.frame[(overlaps(rows.box, rows.box) > _OVERLAP).sum(axis=1) > 1] for rows in shown]
    return _share(np.concatenate(frames), sum(map(len, shown)))


def close_calls(audit: Audit, doubts: Sequence[Doubt]) -> Sign:
    """The summed doubt of the open meetings of two or more, per track: about the swaps to expect of each."""
    calls = [doubt for doubt in doubts if doubt.kind in ("merge", "gap") and len(doubt.ids) > 1]
    if not calls:
        return Sign()
    worst = max(calls, key=lambda call: call.doubt)
    return Sign(sum(call.doubt for call in calls) / audit.track_count, worst.swap_frame)


SIGNS: dict[str, Callable[[Audit, Sequence[Doubt]], Sign]] = {
    sign.__name__: sign
    for sign in (
        missed,
        partial,
        empty,
        rooted,
        unused,
        rival,
        clutter,
        loose_ends,
        jumps,
        flicker,
        inferred,
        crowded,
        close_calls,
    )
}


def _share(frames: Ints, whole: int, boxes: Floats | None = None) -> Sign:
    """Some cases, each by its frame, among so many. The frame with the most is the one to look at."""
    if not len(frames):
        return Sign()
    numbers, counts = np.unique(frames, return_counts=True)
    worst = numbers[counts == counts.max()]
    return Sign(len(frames) / max(whole, _FEW), int(worst[len(worst) // 2]), boxes)


def _reach(tracks: Tracks) -> tuple[Ints, Floats]:
    """Each id, and the diagonal of the bounds of its path, in its own sizes."""
    order = np.argsort(tracks.id, kind="stable")
    ids, starts, counts = np.unique(tracks.id[order], return_index=True, return_counts=True)
    points = centres(tracks.box)[order]
    extent = np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)
    return ids, np.hypot(*extent.T) / np.sqrt(
        np.add.reduceat(areas(tracks.box)[order], starts) / counts + 1e-9
    )
