"""The only writes to the log: an edit, an undo, a redo."""

from collections.abc import Callable, Mapping

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.db.models import Max
from pydantic import BaseModel, ConfigDict, Field

from tracker_site.edits.models import LogEntry
from tracker_site.edits.reading import CHANGE, log_of, tracks_with_ids
from tracker_site.edits.review import reported_doubts
from tracker_site.runs.models import Run
from tracker_site.runs.verdicts import ask_for_audit
from tracking.core.errors import InputError
from tracking.corrections.checks import check
from tracking.corrections.edits import Edit, Join, Name, Place, tracks_named
from tracking.corrections.log import Change, Conflict, Entry, Log
from tracking.corrections.planning import plan

_TRIES = 10


class Proposal(BaseModel):
    """An edit, and the circumstances in which it was decided on."""

    model_config = ConfigDict(extra="forbid")

    edit: Edit
    doubt: int | None = Field(None, ge=0, description="The number of the doubt that the edit settles.")
    seen: int | None = Field(
        None,
        ge=0,
        description="The last log entry that you saw. If a later one changed the same tracks: 409.",
    )


class Undoing(BaseModel):
    """Which edit to take back."""

    model_config = ConfigDict(extra="forbid")

    edit: int | None = Field(None, description="Its number in the log. Leave it out for your own latest.")


def make_edit(run: Run, user: User, proposal: Proposal) -> LogEntry:
    """Add an edit to the log, unless it no longer fits the tracks."""
    require_result(run)
    edit, doubts = proposal.edit, () if proposal.doubt is None else (proposal.doubt,)
    if doubts and doubts[0] >= len(reported_doubts(run)):
        raise InputError(f"There is no doubt {doubts[0]}.")
    if isinstance(edit, Place) and edit.frame > run.video.frame_count:
        raise InputError(f"There is no frame {edit.frame}: the video has {run.video.frame_count}.")
    highest_stored = run.tracks.aggregate(id=Max("number", default=0))["id"]

    def entry(log: Log) -> Entry:
        if proposal.seen is not None:
            log.check_unseen(edit, doubts, proposal.seen)
        tracks = tracks_with_ids(run, log, tracks_named(edit))
        steps = plan(edit, tracks, unused_id=max(highest_stored, log.highest_id, 0) + 1)
        names = log.names if isinstance(edit, Join) else {}
        side_effect = check(edit, tracks, names, (run.video.width, run.video.height))
        return log.edit(user.get_username(), Change(edit, steps, doubts, side_effect))

    return _append(run, user, entry)


def name_tracks(run: Run, user: User, names: Mapping[int, str]) -> None:
    """Begin a new run's log with the names that came with its tracks, as far as a name can hold them."""
    ids = set(run.tracks.values_list("number", flat=True))
    texts = {id: "".join(filter(str.isprintable, name))[:60] for id, name in names.items() if id in ids}
    changes = (
        CHANGE.dump_python(Change(Name(track=id, name=text)), mode="json") for id, text in texts.items()
    )
    made = {"run": run, "user": user, "author": user.get_username(), "action": "edit"}
    LogEntry.objects.bulk_create(
        (
            LogEntry(number=number, origin=number, change=change, **made)
            for number, change in enumerate(changes, 1)
        ),
        batch_size=500,
    )


def undo(run: Run, user: User, origin: int | None = None) -> LogEntry:
    """Take back the edit with this number, whoever made it; by default, the user's latest."""
    return _append(run, user, lambda log: log.undo(user.get_username(), origin))


def redo(run: Run, user: User) -> LogEntry:
    """Make again the edit that the user undid last."""
    return _append(run, user, lambda log: log.redo(user.get_username()))


def require_result(run: Run) -> None:
    """Refuse a run that has no tracks yet."""
    if not run.is_done:
        raise InputError(f"This run has no result: it is {run.status}.")


def _append(run: Run, user: User, next_entry: Callable[[Log], Entry]) -> LogEntry:
    """Planning holds no lock. If someone else takes the entry's number meanwhile, it is planned again."""
    for _ in range(_TRIES):
        entry = next_entry(log_of(run))
        row = vars(entry) | {"change": CHANGE.dump_python(entry.change, mode="json")}
        try:
            with transaction.atomic():
                made = run.log_entries.create(user=user, **row)
                ask_for_audit(run, made.number)
                return made
        except IntegrityError:
            continue
    raise Conflict("Too many edits arrived at once. Yours was not applied: make it again.")
