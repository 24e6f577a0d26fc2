"""Steps compiled to a table: for each changed id, where its boxes come from in which frames."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Ints, rows_by_label
from tracking.core.tracks import Tracks
from tracking.corrections.edits import LAST_FRAME
from tracking.corrections.steps import Exchange, Put, Step


class Piece(NamedTuple):
    """Some frames of an id of the result, or of boxes that a person placed."""

    first: int
    last: int
    source: int | Put


class Corrections:
    """The net effect of some steps. It is made without the result, and applies to any window of it."""

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._pieces: dict[int, list[Piece]] = {}
        for step in steps:
            removed = self._take(step.track, step.first, step.last)
            if isinstance(step, Exchange):
                received = self._take(step.other, step.first, step.last)
                self._pieces[step.track] += received
                self._pieces[step.other] += removed
            elif isinstance(step, Put):
                self._pieces[step.track].append(Piece(step.first, step.last, step))

    def pieces_of(self, track: int) -> list[Piece]:
        """What a track is now made of. The pieces never overlap."""
        return self._pieces.get(track, [Piece(1, LAST_FRAME, track)])

    def current_id(self, original_id: int, frame: int) -> int | None:
        """The id that a box of the result now has; None if it was deleted or replaced."""
        if original_id not in self._pieces:
            return original_id
        heirs = self._heirs.get(original_id, ())
        return next((track for first, last, track in heirs if first <= frame <= last), None)

    def apply(self, original: Tracks, first: int = 1, last: int = LAST_FRAME) -> Tracks:
        """The corrected tracks in some frames, from the result's rows in those frames."""
        original = original.between(first, last)
        if not self._pieces:
            return original
        ids, kept = original.id.copy(), ~np.isin(original.id, list(self._pieces))
        changed = np.flatnonzero(~kept)
        for source, positions in rows_by_label(original.id[changed]).items():
            rows = changed[positions]
            frames = original.frame[rows]
            for since, until, track in self._heirs.get(source, ()):
                inherited = rows[np.searchsorted(frames, since) : np.searchsorted(frames, until, "right")]
                ids[inherited], kept[inherited] = track, True
        renamed = replace(original, id=ids).select(kept)
        corrected = Tracks.joined([renamed, *self._placed(first, last)])
        _dissolve_lone_groups(corrected)
        return corrected

    def _take(self, track: int, first: int, last: int) -> list[Piece]:
        """Cut these frames out of a track, and return them."""
        pieces = self.pieces_of(track)
        self._pieces[track] = _within(pieces, 1, first - 1) + _within(pieces, last + 1, LAST_FRAME)
        return _within(pieces, first, last)

    @cached_property
    def _heirs(self) -> dict[int, list[tuple[int, int, int]]]:
        """For each changed id of the result: first frame, last frame, and the id that those boxes have."""
        heirs = defaultdict(list)
        for track, pieces in self._pieces.items():
            for first, last, source in pieces:
                if isinstance(source, int):
                    heirs[source].append((first, last, track))
        return dict(heirs)

    def _placed(self, first: int, last: int) -> Iterator[Tracks]:
        for track, pieces in self._pieces.items():
            for since, until, put in _within(pieces, first, last):
                if isinstance(put, Put):
                    frames = np.arange(since, until + 1)
                    yield Tracks.of(frames, track, put.boxes(frames), 1.0, put.state, put.group, put.arena)


def _within(pieces: list[Piece], first: int, last: int) -> list[Piece]:
    clipped = (Piece(max(piece.first, first), min(piece.last, last), piece.source) for piece in pieces)
    return [piece for piece in clipped if piece.first <= piece.last]


def _dissolve_lone_groups(tracks: Tracks) -> None:
    """A member whose partners were all deleted is in no group."""
    rows: Ints = np.flatnonzero(tracks.group)
    keys = tracks.frame[rows].astype(np.int64) << 32 | tracks.group[rows]
    _, which, members = np.unique(keys, return_inverse=True, return_counts=True)
    tracks.group[rows[members[which] == 1]] = 0
