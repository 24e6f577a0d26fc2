"""From an edit, and the tracks as they are when it is made, to the steps that carry it out."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.errors import InputError
from tracking.core.tracks import State, Tracks
from tracking.corrections.edits import LAST_FRAME, Delete, Edit, Flip, Join, Place, Split, Swap, tracks_named
from tracking.corrections.steps import Erase, Exchange, Put, Step, Turn


def plan(edit: Edit, tracks: Tracks, unused_id: int) -> tuple[Step, ...]:
    """The edit's steps. `tracks` holds at least all rows of the tracks that it names."""
    named = tracks_named(edit)
    if len(set(named)) < len(named):
        raise InputError(f"To {edit.kind} tracks, choose two different ones.")
    rows = [_rows_of(tracks, track) for track in named]
    match edit:
        case Swap():
            return (_swap(edit, *rows),)
        case Split():
            return (_split(edit, rows[0], unused_id),)
        case Join():
            return tuple(_join(edit, *rows))
        case Delete():
            return (_delete(edit, rows[0]),)
        case Flip():
            return (_flip(edit, rows[0]),)
        case Place(track=None):
            return tuple(_place(edit, unused_id, Tracks.of()))
        case Place():
            return tuple(_place(edit, named[0], rows[0]))
    return ()


def _rows_of(tracks: Tracks, track: int) -> Tracks:
    rows = tracks.select(tracks.id == track)
    if not len(rows):
        raise InputError(f"There is no track {track}.")
    return rows


def _swap(edit: Swap, one: Tracks, other: Tracks) -> Exchange:
    if edit.frame > max(one.frame[-1], other.frame[-1]):
        raise InputError(f"Tracks {edit.track} and {edit.other} both end before frame {edit.frame}.")
    return Exchange(edit.track, edit.other, edit.frame, LAST_FRAME)


def _split(edit: Split, rows: Tracks, new_id: int) -> Exchange:
    if not rows.frame[0] < edit.frame <= rows.frame[-1]:
        raise InputError(
            f"Track {edit.track} runs from frame {rows.frame[0]} to {rows.frame[-1]}: "
            f"a split at frame {edit.frame} would leave one part empty."
        )
    return Exchange(edit.track, new_id, edit.frame, LAST_FRAME)


def _delete(edit: Delete, rows: Tracks) -> Erase:
    if edit.first > edit.last or not len(rows.between(edit.first, edit.last)):
        raise InputError(f"Track {edit.track} has no box in those frames.")
    return Erase(edit.track, edit.first, edit.last)


def _flip(edit: Flip, rows: Tracks) -> Turn:
    if edit.first > edit.last or np.isnan(rows.between(edit.first, edit.last).attribute("heading_deg")).all():
        raise InputError(f"Track {edit.track} has no heading in those frames.")
    return Turn(edit.track, edit.first, edit.last)


def _join(edit: Join, kept: Tracks, other: Tracks) -> Iterator[Step]:
    taken = other.select(~np.isin(other.frame, kept.frame[~kept.is_unseen]))
    for first, last in _stretches(taken.frame):
        yield Exchange(edit.track, edit.other, first, last)
    yield Erase(edit.other, 1, LAST_FRAME)
    if edit.fill:
        both = Tracks.joined([kept.select(~np.isin(kept.frame, taken.frame)), taken])
        for row in np.flatnonzero(np.diff(both.id) != 0):
            yield from _bridge(edit.track, both.frame[row : row + 2], both.box[row : row + 2], kept.arena[0])


def _place(edit: Place, track: int, rows: Tracks) -> Iterator[Put]:
    here = rows.between(edit.frame, edit.frame)
    group = int(here.group[0]) if len(here) else 0
    arena = int(rows.arena[0]) if len(rows) else 0
    yield Put(track, edit.frame, edit.frame, edit.box, edit.box, State.EDITED, group, arena)

    known = rows.select(rows.state != State.INTERPOLATED)
    before = known.between(1, edit.frame - 1).select(slice(-1, None))
    after = known.between(edit.frame + 1, LAST_FRAME).select(slice(1))
    keys = Tracks.joined([before, Tracks.of([edit.frame], track, [edit.box]), after])
    for row, (first, last) in enumerate(pairwise(keys.frame.tolist())):
        # Moving a box redraws the interpolated ones beside it, but only drawing one closes a gap.
        if not len(here) or len(rows.between(first, last)) == last - first + 1:
            yield from _bridge(track, keys.frame[row : row + 2], keys.box[row : row + 2], arena)


def _bridge(track: int, frames: Ints, boxes: Floats, arena: int) -> Iterator[Put]:
    """Interpolated boxes for the frames, if any, that lie strictly between two known ones."""
    before, after = frames.tolist()
    if after - before > 1:
        stride = (boxes[1] - boxes[0]) / (after - before)
        start, end = tuple((boxes[0] + stride).tolist()), tuple((boxes[1] - stride).tolist())
        yield Put(track, before + 1, after - 1, start, end, State.INTERPOLATED, arena=int(arena))


def _stretches(frames: Ints) -> list[tuple[int, int]]:
    """The first and last frame of each unbroken stretch."""
    parts = np.split(frames, np.flatnonzero(np.diff(frames) > 1) + 1)
    return [(int(part[0]), int(part[-1])) for part in parts if len(part)]
