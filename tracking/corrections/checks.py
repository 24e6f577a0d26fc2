"""Whether an edit does what its author can be taken to mean, and what else it does."""

from collections.abc import Mapping

import numpy as np

from tracking.core.boxes import centres, shared_areas
from tracking.core.errors import InputError
from tracking.core.picture_size import Size
from tracking.core.tracks import Tracks
from tracking.corrections.edits import Edit, Join, Place, Swap


def check(edit: Edit, tracks: Tracks, names: Mapping[int, str], picture: Size) -> str:
    """Refuse an edit that `plan` took, if it cannot be a repair. Returns its side effect in words, or "".

    `tracks` holds at least all rows of the tracks that the edit names, as they are before it.
    """
    if isinstance(edit, Place) and not shared_areas(np.array(edit.box), np.array([0, 0, *picture])):
        raise InputError(f"That box lies outside the picture, which is {picture[0]} x {picture[1]} px.")
    if not isinstance(edit, Swap | Join):
        return ""
    one, other = (tracks.select(tracks.id == track) for track in (edit.track, edit.other))
    if isinstance(edit, Swap):
        return _check_swap(edit, one, other)
    if len(both := {names[track] for track in (edit.track, edit.other) if track in names}) > 1:
        raise InputError(
            f"The tracks are named “{min(both)}” and “{max(both)}”. If they are one object, "
            "remove one of the names first."
        )
    return _check_join(edit, one, other)


def _check_swap(edit: Swap, one: Tracks, other: Tracks) -> str:
    if max(one.frame[0], other.frame[0]) > min(one.frame[-1], other.frame[-1]):
        raise InputError(
            f"Tracks {edit.track} and {edit.other} are never on screen together, so they cannot have "
            "changed places. If they are one object, join them."
        )
    here, there = (rows.between(edit.frame, edit.frame).box for rows in (one, other))
    if not (len(here) and len(there)):
        return ""
    distance_px = np.linalg.norm(centres(here) - centres(there))
    is_far = distance_px > here[0, 2:].max() + there[0, 2:].max()
    return f"they are {distance_px:.0f} px apart there" if is_far else ""


def _check_join(edit: Join, kept: Tracks, other: Tracks) -> str:
    """Two boxes on one object overlap in most of their common frames; those of two objects do not."""
    kept, other = kept.select(~kept.is_unseen), other.select(~other.is_unseen)
    frames, own_rows, other_rows = np.intersect1d(kept.frame, other.frame, return_indices=True)
    if not len(frames):
        return ""
    boxes = f"{len(frames):,} box{'es' * (len(frames) > 1)} of {edit.other}"
    if np.median(shared_areas(kept.box[own_rows], other.box[other_rows])) == 0:
        raise InputError(
            f"Tracks {edit.track} and {edit.other} are seen in two places in frames {frames[0]} to "
            f"{frames[-1]}, so joining them would erase {boxes}. First split or delete one of them there."
        )
    return f"dropped {boxes} that doubled those of {edit.track}"
