"""Removing, adding and reclassing crossings."""

from collections.abc import Callable
from typing import Annotated, Literal

from django.contrib.auth.models import User
from django.db import transaction
from pydantic import Field

from tracker_site.measures.layouts import correct_class, layout_of
from tracker_site.measures.models import CountAmendments
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracking.analytics.traffic.turns import inward_directions
from tracking.core.amendments import Added, Amendments, Removed
from tracking.core.errors import InputError
from tracking.core.options import Options
from tracking.core.shapes import Name


class Remove(Options):
    """Take crossings out of the count, or put them back. A turn is two crossings."""

    do: Literal["remove", "restore"]
    crossings: tuple[Removed, ...] = Field(min_length=1, max_length=1000)


class Add(Options):
    """Count a crossing that was missed."""

    do: Literal["add"]
    crossing: Added


class Reclass(Options):
    """Put a track, or a crossing that was added, into another class."""

    do: Literal["reclass"]
    track: int
    name: Name


class Amendment(Options):
    """One change to a run's count."""

    change: Annotated[Remove | Add | Reclass, Field(discriminator="do")]


def amend(run: Run, user: User, amendment: Amendment) -> None:
    """Make the change."""
    match amendment.change:
        case Remove(do=do, crossings=crossings):
            taken = crossings if do == "remove" else ()
            _update(run, lambda was: {"removed": (*(c for c in was.removed if c not in crossings), *taken)})
        case Add(crossing=crossing):
            _check(run, crossing)
            _update(run, lambda was: {"added": (*was.added, crossing)})
        case Reclass(track=track, name=name) if track < 0:
            _update(run, lambda was: {"added": _reclassed(was.added, -track - 1, name)})
        case Reclass(track=track, name=name):
            correct_class(run, user, track, name)


def _check(run: Run, crossing: Added) -> None:
    layout, scene = layout_of(run.video), stored_scene(run)
    inward = inward_directions(layout)
    if crossing.line not in {line.name for line in layout.lines}:
        raise InputError(f"The layout has no line called {crossing.line!r}.")
    if not scene.first_frame <= crossing.frame <= scene.last_frame:
        raise InputError(f"This run covers the frames {scene.first_frame} to {scene.last_frame}.")
    enters = inward.get(crossing.line) == crossing.direction
    if crossing.destination and not (enters and crossing.destination in inward):
        raise InputError("Only what enters the junction by an arm has a destination, and that is an arm.")


def _reclassed(added: tuple[Added, ...], place: int, name: str) -> tuple[Added, ...]:
    if place >= len(added):
        raise InputError("No such crossing was added.")
    return (*added[:place], added[place].model_copy(update={"class_name": name}), *added[place + 1 :])


@transaction.atomic
def _update(run: Run, changes: Callable[[Amendments], dict[str, object]]) -> None:
    row, _ = CountAmendments.objects.select_for_update().get_or_create(run=run)
    was = Amendments.model_validate(row.values)
    row.values = Amendments.model_validate(dict(was) | changes(was)).model_dump(mode="json")
    row.save()
