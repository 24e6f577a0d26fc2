"""A video's chosen run: the one that stands for it in the library and in pooled tables.

It is the one that a user chose last, or else the first that finished. So a new run changes no table.
"""

from uuid import UUID

from django.db.models import F, OuterRef, QuerySet, Subquery
from django.utils import timezone

from tracker_site.jobs.models import Status
from tracker_site.runs.models import Run


def candidates() -> QuerySet[Run]:
    """All finished runs, in an order that puts each video's chosen one before its others."""
    done = Run.objects.filter(status=Status.DONE).defer("diagnostics")
    return done.order_by(F("chosen").desc(nulls_last=True), "finished", "pk")


def chosen_run_id() -> Subquery:
    """An annotation for a query of videos."""
    return chosen_run_field("pk")


def chosen_run_field(name: str) -> Subquery:
    """The same for any field of the chosen run."""
    return Subquery(candidates().filter(video=OuterRef("pk")).values(name)[:1])


def chosen_run(video_id: UUID) -> Run | None:
    """None until one of the video's runs is done."""
    return candidates().filter(video=video_id).first()


def choose(run: Run) -> None:
    """Let this run stand for its video, as soon as it is done."""
    Run.objects.filter(pk=run.pk).update(chosen=timezone.now())
