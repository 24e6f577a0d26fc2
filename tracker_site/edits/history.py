"""The log as the History tab lists it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from tracker_site.edits.models import LogEntry
from tracker_site.edits.reading import entry_of, log_of
from tracker_site.edits.review import reported_doubts
from tracker_site.runs.models import Run
from tracking.core.result import Doubt
from tracking.corrections.edits import tracks_named
from tracking.corrections.log import Change, Entry


@dataclass(frozen=True)
class Line:
    """One entry, with where it applies."""

    entry: Entry
    made: datetime
    stands: bool
    tracks: list[int]
    frame: int | None
    """Where to look at it; None for what concerns a whole track."""


def lines_of(run: Run, rows: Iterable[LogEntry]) -> list[Line]:
    """A line for each of these entries of the run."""
    in_force, lines = {entry.number for entry in log_of(run).standing.values()}, []
    for row in rows:
        entry = entry_of(row)
        settled = [reported_doubts(run)[number] for number in entry.change.doubts]
        tracks = [*tracks_named(entry.change.edit), *entry.change.tracks]
        tracks = list(dict.fromkeys(tracks or (track for doubt in settled for track in doubt.ids)))
        lines.append(Line(entry, row.created, row.number in in_force, tracks, _frame(entry.change, settled)))
    return lines


def _frame(change: Change, settled: Sequence[Doubt]) -> int | None:
    if change.steps:
        return change.steps[0].first if change.steps[0].first > 1 or hasattr(change.edit, "frame") else None
    return settled[0].first_frame if settled else None
