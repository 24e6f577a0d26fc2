"""Putting jobs into the queue, and taking them out again."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any, Protocol
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from tracker_site.jobs.broker import wake_all
from tracker_site.jobs.models import ACTIVE, Job, Status
from tracker_site.storage import delete_on_commit, files

QUICK_S = 60
"""Work that is expected to take no longer than this never waits for longer work to end."""


class Subject(Protocol):
    """A video, a run, or anything else with a UUID and a team."""

    @property
    def pk(self) -> Any: ...

    @property
    def team_id(self) -> Any: ...


def enqueue(
    kind: str, subject: Subject, arguments: Mapping[str, Any] | None = None, *, expected_s: float = 1.0
) -> Job:
    """The job that does this: the one that is waiting, running or done already, or else a new try."""
    with transaction.atomic():
        enqueue_many(kind, subject, [arguments or {}], expected_s=expected_s)
        return matching(kind, subject, arguments).get()


def enqueue_many(
    kind: str,
    subject: Subject,
    arguments: Iterable[Mapping[str, Any]],
    *,
    expected_s: float,
    asked: datetime | None = None,
) -> None:
    """Queue the parts of one piece of work, which was asked for at some time and takes so long in all.

    Short work goes ahead of long work, but only by the difference of their lengths, so nothing starves.
    """
    due = (asked or timezone.now()) + timedelta(seconds=expected_s)
    common = {"team_id": subject.team_id, "kind": kind, "subject": subject.pk}
    common |= {"expected_s": expected_s, "quick": expected_s <= QUICK_S}
    jobs = [
        Job(**common, arguments=dict(each), digest=_digest(each), due=due + timedelta(microseconds=place))
        for place, each in enumerate(arguments)
    ]
    ended = Job.objects.filter(kind=kind, subject=subject.pk, status__in=(Status.FAILED, Status.CANCELLED))
    with transaction.atomic():
        again = set(ended.values_list("digest", flat=True)) & {job.digest for job in jobs}
        ended.filter(digest__in=again).delete()
        Job.objects.bulk_create(jobs, batch_size=500, ignore_conflicts=True)
        transaction.on_commit(wake_all)


def matching(kind: str, subject: Subject, arguments: Mapping[str, Any] | None = None) -> QuerySet[Job]:
    """The job for just this work, in any state, if there is one."""
    return Job.objects.filter(kind=kind, subject=subject.pk, digest=_digest(arguments or {}))


def cancel(jobs: QuerySet[Job]) -> None:
    """Stop those that have not ended. A worker notices within a second."""
    jobs.filter(status__in=ACTIVE).update(status=Status.CANCELLED, claim=None, finished=timezone.now())


def forget(jobs: QuerySet[Job]) -> None:
    """Stop jobs and remove them, with their files."""
    for name in jobs.exclude(file="").values_list("file", flat=True):
        delete_on_commit(name)
    jobs.delete()


def forget_subject(subject_id: UUID) -> None:
    """Remove all that was done for something that no longer exists."""
    Job.objects.filter(subject=subject_id).delete()
    transaction.on_commit(lambda: files().delete_folder(f"jobs/{subject_id}"), robust=True)


def _digest(arguments: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(dict(arguments), sort_keys=True).encode()).hexdigest()
