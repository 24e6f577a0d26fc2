"""Finding videos, in a number of queries that does not grow with the list."""

import re
from collections.abc import Iterable

from django.db.models import Case, Count, Exists, F, OuterRef, Q, QuerySet, Subquery, TextChoices, When
from django.db.models.functions import Lower
from django.db.models.lookups import Exact

from tracker_site.footage.models import Tag, Video
from tracker_site.jobs.models import ACTIVE, Status
from tracker_site.runs.choice import chosen_run_field, chosen_run_id
from tracker_site.runs.models import Run


class State(TextChoices):
    """How far a video's latest run has come. One that was cancelled does not count."""

    UNTRACKED = "untracked", "Not tracked"
    ACTIVE = "active", "Being tracked"
    DONE = "done", "Tracked"
    FAILED = "failed", "Failed"


class Order(TextChoices):
    """What comes first."""

    NEWEST = "newest", "Newest first"
    OLDEST = "oldest", "Oldest first"
    NAME = "name", "By name"
    LONGEST = "longest", "Longest first"


_STATES: dict[str, Q] = {
    State.UNTRACKED: Q(run_status=None) | Q(run_status=Status.CANCELLED),
    State.ACTIVE: Q(run_status__in=ACTIVE),
    State.DONE: Q(run_status=Status.DONE),
    State.FAILED: Q(run_status=Status.FAILED),
}
_ORDERS: dict[str, str | Lower] = {
    Order.OLDEST: "created",
    Order.NAME: Lower("name"),
    Order.LONGEST: "-duration_s",
}


def find(
    videos: QuerySet[Video], q: str = "", tag: Iterable[str] = (), state: str = "", order: str = ""
) -> QuerySet[Video]:
    """Those with every word of `q` in their name or tags, and with every tag.

    Each knows the state of its latest run, and the run to open: its chosen one, once that latest is done.
    """
    latest = Run.objects.filter(video=OuterRef("pk")).order_by(
        Exact(F("status"), Status.CANCELLED), "-created"
    )
    videos = videos.annotate(
        **{f"run_{name}": Subquery(latest.values(name)[:1]) for name in ("status", "progress")}
    ).annotate(
        run_id=Case(
            When(run_status=Status.DONE, then=chosen_run_id()), default=Subquery(latest.values("pk")[:1])
        )
    )
    videos = videos.annotate(run_verdict=chosen_run_field("verdict"))
    own_tags = Tag.objects.filter(video=OuterRef("pk"))
    for word in map(_in_any_case, q.split()):
        videos = videos.filter(Q(name__regex=word) | Exists(own_tags.filter(name__regex=word)))
    for name in tag:
        videos = videos.filter(Exists(own_tags.filter(name=name)))
    ordered = videos.filter(_STATES.get(state, Q())).order_by(_ORDERS.get(order, "-created"), "pk")
    return ordered.prefetch_related("tags")


def _in_any_case(word: str) -> str:
    """A pattern for the word. SQLite, and PostgreSQL in the C locale, ignore case in ASCII only."""
    spellings = (sorted({letter, letter.lower(), letter.upper()}) for letter in word)
    return "".join(f"(?:{'|'.join(map(re.escape, each))})" for each in spellings)


def tags_of(videos: QuerySet[Video]) -> QuerySet[Tag, tuple[str, int]]:
    """Each tag that these videos have, with how many have it."""
    return Tag.objects.filter(video__in=videos).values_list("name").annotate(Count("pk")).order_by("name")
