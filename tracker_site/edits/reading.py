"""A run's tracks as they now are. Everything that shows, measures or exports them reads through here."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import cast
from uuid import UUID

from django.contrib.auth.models import User
from django.core.cache import cache
from pydantic import BaseModel, Field, TypeAdapter

from tracker_site.edits.models import LogEntry
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_tracks
from tracking.core.tracks import Tracks
from tracking.corrections.classes import Classes, classes_after
from tracking.corrections.edits import LAST_FRAME, FrameNumber
from tracking.corrections.log import Action, Change, Entry, Log
from tracking.corrections.review import Spans

CHANGE = TypeAdapter(Change)
WINDOW_FRAMES = 1000
_KEPT_S = 24 * 3600


class Window(BaseModel):
    """Frames that are few enough to send box by box."""

    first: FrameNumber = 1
    count: int = Field(100, ge=1, le=WINDOW_FRAMES)

    def frames(self) -> tuple[int, int]:
        """The first and the last."""
        return self.first, self.first + self.count - 1


def entry_of(row: LogEntry) -> Entry:
    """A stored row as the engine knows it."""
    return Entry(
        row.number, row.author_now, cast(Action, row.action), row.origin, CHANGE.validate_python(row.change)
    )


def log_of(run: Run) -> Log:
    """The run's whole history. Only the entries that this process has not yet seen are read."""
    place, entries = _place_for(run.pk), run.log_entries.select_related("user")
    seen = place[0]
    rows = list(entries.filter(number__gte=seen.log.position))
    if seen.log.position and not seen.still_holds(rows.pop(0) if rows else None):
        seen, rows = _Seen(), list(entries)
    if rows:
        authors = seen.authors | {row.user_id: row.author_now for row in rows if row.user_id}
        seen = place[0] = _Seen(seen.log.extended(map(entry_of, rows)), rows[-1].created, authors)
    return seen.log


@dataclass(frozen=True)
class _Seen:
    """A log as this process last read it."""

    log: Log = field(default_factory=Log)
    last_made: datetime | None = None
    authors: dict[int, str] = field(default_factory=dict)

    def still_holds(self, last: LogEntry | None) -> bool:
        """False if its last entry was rolled back, or an author has been renamed."""
        authors = dict(User.objects.filter(pk__in=self.authors).values_list("pk", "username"))
        return last is not None and last.created == self.last_made and authors == self.authors


@lru_cache(16)
def _place_for(run_id: UUID) -> list[_Seen]:
    return [_Seen()]


def revision(run: Run, *, of_classes: bool = True) -> int:
    """A number that rises whenever the tracks, their names or their classes change: a part for cache keys."""
    changes = run.log_entries.exclude(change__edit__kind="accept")
    changes = changes if of_classes else changes.exclude(change__edit__kind="classify")
    return changes.values_list("number", flat=True).last() or 0


def track_names(run: Run) -> dict[int, str]:
    """The name of each track that has one."""
    return log_of(run).names


def track_classes(run: Run) -> Classes:
    """The class of each track that has one, as it was detected and as people chose it."""
    detected = dict(run.tracks.exclude(class_name="").values_list("number", "class_name"))
    return classes_after(log_of(run), _stored_spans(run), detected)


def current_tracks(run: Run, first: int | None = None, last: int | None = None) -> Tracks:
    """The boxes in these frames, both included, with the edits applied."""
    return _window(run, log_of(run), first or 1, LAST_FRAME if last is None else min(last, LAST_FRAME))


def tracks_with_ids(run: Run, log: Log, ids: Collection[int]) -> Tracks:
    """All boxes of some tracks. Only the frames that they can lie in are read."""
    stored = _stored_spans(run)
    reach = []
    for track in ids:
        for first, last, source, _ in log.corrections.pieces_of(track):
            since, until = stored.get(source, (1, 0)) if isinstance(source, int) else (first, last)
            if max(first, since) <= min(last, until):
                reach += [max(first, since), min(last, until)]
    if not reach:
        return Tracks.of()
    first, last = min(reach), max(reach)
    return log.corrections.rows_of(ids, stored_tracks(run, first, last), first, last)


def track_spans(run: Run, log: Log) -> Spans:
    """The first and last frame of each track, by id. A track is read again only after an edit to it."""
    key = f"edited-spans:{run.id}"
    versions = log.changed
    known = cache.get(key, {})
    if stale := [track for track in log.changed if (track, versions[track]) not in known]:
        tracks = tracks_with_ids(run, log, stale)
        ends = {
            track: tuple(tracks.frame[rows[[0, -1]]].tolist()) for track, rows in tracks.rows_by_id().items()
        }
        known |= {(track, versions[track]): ends.get(track) for track in stale}
        cache.set(key, known, _KEPT_S)
    spans = _stored_spans(run) | {track: known[track, versions[track]] for track in log.changed}
    return {track: span for track, span in sorted(spans.items()) if span}


def _window(run: Run, log: Log, first: int, last: int) -> Tracks:
    return log.corrections.apply(stored_tracks(run, first, last), first, last)


def _stored_spans(run: Run) -> dict[int, tuple[int, int]]:
    rows = run.tracks.values_list("number", "first_frame", "last_frame")
    return {number: (first, last) for number, first, last in rows}
