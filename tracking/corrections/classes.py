"""Classes go with the boxes, never with a track's number. A track has the class of most of its boxes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tracking.corrections.edits import Classify
from tracking.corrections.log import Log
from tracking.corrections.steps import Put
from tracking.corrections.table import Piece

Spans = Mapping[int, tuple[int, int]]


class Classes(NamedTuple):
    """Both by the tracks' present ids, and without the tracks that have none."""

    detected: dict[int, str]
    chosen: dict[int, str]
    """By a person. It comes before the other."""

    @property
    def current(self) -> dict[int, str]:
        """The class that each track now has."""
        return self.detected | self.chosen


class _Labels:
    """A name for stretches of the result's tracks and of drawn boxes."""

    def __init__(self, spans: Spans) -> None:
        self._spans = spans
        self._stretches: dict[int | Put, list[tuple[int, int, str]]] = defaultdict(list)

    def give(self, pieces: Sequence[Piece], name: str) -> None:
        for source, first, last in self._filled(pieces):
            before = [(a, min(b, first - 1), old) for a, b, old in self._stretches[source] if a < first]
            after = [(max(a, last + 1), b, old) for a, b, old in self._stretches[source] if b > last]
            self._stretches[source] = [*before, (first, last, name), *after]

    def of_most(self, pieces: Sequence[Piece]) -> str:
        """The commonest name, or nothing if most of the result's boxes have none."""
        frames: Counter[str] = Counter()
        nameless = 0
        for source, first, last in self._filled(pieces):
            named = [(name, min(b, last) - max(a, first) + 1) for a, b, name in self._stretches[source]]
            named = [(name, count) for name, count in named if name and count > 0]
            for name, count in named:
                frames[name] += count
            if isinstance(source, int):  # Boxes that are drawn onto a track take its class.
                nameless += last - first + 1 - sum(count for _, count in named)
        return frames.most_common(1)[0][0] if frames and frames.total() >= nameless else ""

    def _filled(self, pieces: Sequence[Piece]) -> Iterator[tuple[int | Put, int, int]]:
        """Each piece's source, and the frames of it that have boxes."""
        for piece in pieces:
            source = piece.source
            since, until = self._spans.get(source, (1, 0)) if isinstance(source, int) else (1, piece.last)
            if max(piece.first, since) <= min(piece.last, until):
                yield source, max(piece.first, since), min(piece.last, until)


def classes_after(log: Log, spans: Spans, detected: Mapping[int, str]) -> Classes:
    """From the first and last frame and the class of each track of the result, before any edit."""
    table, found, chosen = log.corrections, _Labels(spans), _Labels(spans)
    classed = set()
    for origin, entry in log.standing.items():
        if tracks := log.pieces_before.get(origin):
            edit = entry.change.edit
            name = (
                edit.name
                if isinstance(edit, Classify)
                else next(filter(None, map(chosen.of_most, tracks)), "")
            )
            pieces = [piece for track in tracks for piece in track]
            chosen.give(pieces, name)
            classed |= {piece.source for piece in pieces if isinstance(piece.source, int)}
    for track in log.changed.keys() & detected.keys():
        found.give([Piece(*spans[track], track)], detected[track])
    now = {track: found.of_most(table.pieces_of(track)) for track in log.changed}
    by_people = {track: chosen.of_most(table.pieces_of(track)) for track in classed | log.changed.keys()}
    return Classes(
        *({id: name for id, name in each.items() if name} for each in ({**detected, **now}, by_people))
    )
