"""The history of a result: entries are only ever added, and undoing an edit is an entry too.

An edit was planned against its tracks as they then were. So it can be undone only while it is the latest
change to each of them, and redone only while they are as it found them. Edits to other tracks do not matter.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from tracking.core.errors import InputError
from tracking.corrections.edits import Accept, Classify, Edit, Join, Name, tracks_named
from tracking.corrections.steps import Step, tracks_changed
from tracking.corrections.table import Corrections, Piece

Action = Literal["edit", "undo", "redo"]
Subject = tuple[Literal["track", "name", "class", "doubt"], int]


class Conflict(InputError):
    """Another edit stands in the way. Nothing was changed."""


@dataclass(frozen=True)
class Change:
    """An edit with its steps, and the doubts that it settles."""

    edit: Edit
    steps: tuple[Step, ...] = ()
    doubts: tuple[int, ...] = ()
    side_effect: str = ""
    """What the edit did besides, in words: see `checks`."""

    def __str__(self) -> str:
        return f"{self.edit}; {self.side_effect}" if self.side_effect else str(self.edit)

    @cached_property
    def tracks(self) -> list[int]:
        """The ids whose boxes it changes."""
        return list(dict.fromkeys(track for step in self.steps for track in tracks_changed(step)))

    @cached_property
    def subjects(self) -> set[Subject]:
        """All that it changes."""
        subjects: set[Subject] = {("track", track) for track in self.tracks}
        subjects |= {("doubt", doubt) for doubt in self.doubts}
        if isinstance(self.edit, Name):
            subjects.add(("name", self.edit.track))
        if isinstance(self.edit, Classify):
            subjects.add(("class", self.edit.track))
        return subjects


@dataclass(frozen=True)
class Entry:
    """A line of the log. Entries count from 1."""

    number: int
    author: str
    action: Action
    origin: int
    """The number of the entry that first made the change."""
    change: Change

    def __str__(self) -> str:
        if self.action == "undo":
            return f"Undid: {self.change.edit}"
        return f"Redid: {self.change}" if self.action == "redo" else str(self.change)


class Log:
    """Which changes stand after some entries, and what may be done next."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries: list[Entry] = []
        self.standing: dict[int, Entry] = {}
        """By origin: the entry that last made the change, in the order in which they did."""
        self.corrections = Corrections()
        """The table that the standing changes compile to."""
        self.highest_id = 0
        """Of all tracks ever changed, so that a new track never takes the id of one that can be redone."""
        self.pieces_before: dict[int, list[list[Piece]]] = {}
        """By origin, for each edit that gives or joins classes: what its tracks were made of."""
        self._latest: dict[Subject, int] = {}
        self._found: dict[int, dict[Subject, int]] = {}
        self._lost: dict[int, list[list[Piece]]] = {}
        self._undone: dict[str, tuple[int, ...]] = {}
        for entry in entries:
            self._replay(entry)

    def extended(self, entries: Iterable[Entry]) -> "Log":
        """The log after more entries. Only these are replayed, and this log stays as it is."""
        log = Log()
        for name in vars(log):
            value = getattr(self, name)
            setattr(log, name, value.copy() if hasattr(value, "copy") else value)
        for entry in entries:
            log._replay(entry)
        return log

    @property
    def position(self) -> int:
        """The number of the latest entry."""
        return len(self.entries)

    @cached_property
    def changed(self) -> dict[int, int]:
        """The ids whose boxes differ from the result's, or may, each with the change that made them so."""
        return {track: origin for (kind, track), origin in self._latest.items() if kind == "track" and origin}

    @property
    def names(self) -> dict[int, str]:
        """The name of each track that has one."""
        names: dict[int, str] = {}
        for origin in sorted(self.standing):
            edit = self.standing[origin].change.edit
            if isinstance(edit, Name):
                names[edit.track] = edit.name
            elif isinstance(edit, Join) and not names.get(edit.track):
                names[edit.track] = names.pop(edit.other, "")
        return {track: name for track, name in names.items() if name}

    @property
    def settled(self) -> set[int]:
        """The doubts that were accepted or repaired."""
        return {doubt for entry in self.standing.values() for doubt in entry.change.doubts}

    def undoable(self, author: str) -> int | None:
        """The author's latest change that stands."""
        return next((o for o, entry in reversed(self.standing.items()) if entry.author == author), None)

    def redoable(self, author: str) -> int | None:
        """The change that the author undid last, unless they have edited since."""
        undone = reversed(self._undone.get(author, ()))
        return next((origin for origin in undone if origin not in self.standing), None)

    def check_unseen(self, edit: Edit, doubts: Iterable[int], seen: int) -> None:
        """Refuse an edit if what it concerns was changed after entry `seen`, the last that its author saw."""
        concerns = Change(edit, doubts=tuple(doubts)).subjects | {("track", t) for t in tracks_named(edit)}
        for entry in self.entries[seen:]:
            if entry.change.subjects & concerns:
                raise Conflict(
                    f"{entry.author} got there first ({entry}). Yours was not applied: look again."
                )

    def edit(self, author: str, change: Change) -> Entry:
        """The entry that would make a change."""
        if isinstance(change.edit, Accept) and not change.doubts:
            raise InputError("Say which doubt is accepted.")
        return Entry(self.position + 1, author, "edit", self.position + 1, change)

    def undo(self, author: str, origin: int | None = None) -> Entry:
        """The entry that would undo a change: by default, the author's latest."""
        origin = self.undoable(author) if origin is None else origin
        if origin is None or origin not in self.standing:
            raise InputError("There is nothing to undo.")
        change = self.standing[origin].change
        if (latest := max(self._latest_to(change).values())) != origin:
            later = self.standing[latest]
            raise Conflict(f"A later edit by {later.author} builds on this one ({later}). Undo that first.")
        return Entry(self.position + 1, author, "undo", origin, change)

    def redo(self, author: str) -> Entry:
        """The entry that would make again what the author undid last."""
        if (origin := self.redoable(author)) is None:
            raise InputError("There is nothing to redo.")
        change = self.entries[origin - 1].change
        if self._latest_to(change) != self._found[origin]:
            raise Conflict("Its tracks were edited after it was undone, so it cannot be redone.")
        return Entry(self.position + 1, author, "redo", origin, change)

    def _latest_to(self, change: Change) -> dict[Subject, int]:
        """For each of a change's subjects, the latest standing change to it, or 0."""
        return {subject: self._latest.get(subject, 0) for subject in change.subjects}

    def _replay(self, entry: Entry) -> None:
        """What the tables hold is replaced and never changed, since `extended` shares it."""
        self.entries.append(entry)
        origin, change, undone = entry.origin, entry.change, self._undone.get(entry.author, ())
        if entry.action == "undo":
            self._undone[entry.author] = (*undone, origin)
            self._take_back(origin, change)
            return
        if entry.action == "edit":
            self._found[origin] = self._latest_to(change)
            self.highest_id = max([self.highest_id, *change.tracks])
        self._undone[entry.author] = tuple(
            each for each in undone if each != origin and entry.action == "redo"
        )
        self.standing[origin] = entry
        if isinstance(change.edit, Classify | Join):
            self.pieces_before[origin] = list(map(self.corrections.pieces_of, tracks_named(change.edit)))
        self._latest |= dict.fromkeys(change.subjects, origin)
        self._lost[origin] = [self.corrections.make(step) for step in change.steps]

    def _take_back(self, origin: int, change: Change) -> None:
        del self.standing[origin]
        self._latest |= self._found[origin]
        for step, lost in zip(change.steps[::-1], self._lost.pop(origin)[::-1], strict=True):
            self.corrections.unmake(step, lost)
        for track in change.tracks:
            if not self._latest["track", track]:
                self.corrections.forget(track)
