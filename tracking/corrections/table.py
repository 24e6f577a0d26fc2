"""Steps compiled to a table: for each changed id, where its boxes come from in which frames."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Ints, rows_by_label
from tracking.core.tracks import Tracks
from tracking.corrections.edits import LAST_FRAME
from tracking.corrections.steps import Exchange, Put, Step, Turn

_FIRST, _LAST = attrgetter("first"), attrgetter("last")


class Piece(NamedTuple):
    """Some frames of an id of the result, or of boxes that a person placed."""

    first: int
    last: int
    source: int | Put
    is_turned: bool = False
    """Whether head and tail are exchanged."""


class Corrections:
    """The net effect of some steps. It is made without the result, and applies to any window of it."""

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._pieces: dict[int, list[Piece]] = {}
        """In order of time. A list is replaced and never changed, so copies of the table share them."""
        for step in steps:
            self.make(step)

    def copy(self) -> "Corrections":
        """A table that can take further steps and leave this one as it is."""
        table = Corrections()
        table._pieces = self._pieces.copy()
        return table

    def make(self, step: Step) -> list[Piece]:
        """Add a step. Returns what its track lost, which `unmake` needs."""
        if isinstance(step, Exchange):
            given = _within(self.pieces_of(step.track), step.first, step.last)
            self._replace(step.track, step, self._replace(step.other, step, given))
            return []
        if isinstance(step, Turn):
            own = _within(self.pieces_of(step.track), step.first, step.last)
            return self._replace(
                step.track, step, [each._replace(is_turned=not each.is_turned) for each in own]
            )
        new = [Piece(step.first, step.last, step)] if isinstance(step, Put) else []
        return self._replace(step.track, step, new)

    def unmake(self, step: Step, lost: list[Piece]) -> None:
        """Take back the latest step that changed its tracks."""
        if isinstance(step, Exchange):
            self.make(step)
        else:
            self._replace(step.track, step, lost)

    def forget(self, track: int) -> None:
        """Drop a track whose steps were all taken back."""
        self._pieces.pop(track, None)

    def pieces_of(self, track: int) -> list[Piece]:
        """What a track is now made of. The pieces are in order of time, and never overlap."""
        return self._pieces.get(track, [Piece(1, LAST_FRAME, track)])

    def current_id(self, original_id: int, frame: int) -> int | None:
        """The id that a box of the result now has; None if it was deleted or replaced."""
        if original_id not in self._pieces:
            return original_id
        heirs = self._heirs.get(original_id, ())
        return next((track for first, last, track, _ in heirs if first <= frame <= last), None)

    def apply(self, original: Tracks, first: int = 1, last: int = LAST_FRAME) -> Tracks:
        """The corrected tracks in some frames, from the result's rows in those frames."""
        original = original.between(first, last)
        if not self._pieces:
            return original
        untouched = original.select(~np.isin(original.id, list(self._pieces)))
        corrected = Tracks.joined([untouched, self.rows_of(self._pieces, original, first, last)])
        _dissolve_lone_groups(corrected)
        return corrected

    def rows_of(self, tracks: Iterable[int], original: Tracks, first: int, last: int) -> Tracks:
        """The same for some ids alone, at no cost for edits to others. A group's last member stays in it."""
        pieces = {track: _within(self.pieces_of(track), first, last) for track in tracks}
        heirs, ids, kept = _heirs_in(pieces), original.id.copy(), np.zeros(len(original), bool)
        turn_deg = np.zeros(len(original), np.float32)
        sources = np.flatnonzero(np.isin(original.id, list(heirs)))
        for source, positions in rows_by_label(original.id[sources]).items():
            rows, (since, until, track, is_turned) = sources[positions], np.array(sorted(heirs[source])).T
            at = np.searchsorted(since, original.frame[rows], "right") - 1
            ids[rows], kept[rows] = track[at], (at >= 0) & (original.frame[rows] <= until[at])
            turn_deg[rows] = 180 * is_turned[at]
        if turn_deg.any():
            heading = (original.attribute("heading_deg") + turn_deg) % 360
            original = replace(original, attributes={**original.attributes, "heading_deg": heading})
        return Tracks.joined([replace(original, id=ids).select(kept), *_placed(pieces)])

    def _replace(self, track: int, step: Step, new: list[Piece]) -> list[Piece]:
        """Put pieces in the place of a track's own in the step's frames, and return those."""
        old = self.pieces_of(track)
        self._pieces[track] = _within(old, 1, step.first - 1) + new + _within(old, step.last + 1, LAST_FRAME)
        vars(self).pop("_heirs", None)
        return _within(old, step.first, step.last)

    @cached_property
    def _heirs(self) -> dict[int, list[tuple[int, int, int, bool]]]:
        return _heirs_in(self._pieces)


def _heirs_in(table: Mapping[int, list[Piece]]) -> dict[int, list[tuple[int, int, int, bool]]]:
    """By id of the result: first frame, last frame, the id that those boxes now have, and `is_turned`."""
    heirs = defaultdict(list)
    for track, pieces in table.items():
        for first, last, source, is_turned in pieces:
            if isinstance(source, int):
                heirs[source].append((first, last, track, is_turned))
    return dict(heirs)


def _placed(table: Mapping[int, list[Piece]]) -> Iterator[Tracks]:
    for track, pieces in table.items():
        for since, until, put, _ in pieces:
            if isinstance(put, Put):
                frames = np.arange(since, until + 1)
                yield Tracks.of(frames, track, put.boxes(frames), 1.0, put.state, put.group, put.arena)


def _within(pieces: list[Piece], first: int, last: int) -> list[Piece]:
    """Sorted pieces, cut to some frames."""
    if first > last:
        return []
    inside = pieces[bisect_left(pieces, first, key=_LAST) : bisect_right(pieces, last, key=_FIRST)]
    if inside:
        inside[0] = inside[0]._replace(first=max(inside[0].first, first))
        inside[-1] = inside[-1]._replace(last=min(inside[-1].last, last))
    return inside


def _dissolve_lone_groups(tracks: Tracks) -> None:
    """A member whose partners were all deleted is in no group."""
    rows: Ints = np.flatnonzero(tracks.group)
    keys = tracks.frame[rows].astype(np.int64) << 32 | tracks.group[rows]
    _, which, members = np.unique(keys, return_inverse=True, return_counts=True)
    tracks.group[rows[members[which] == 1]] = 0
