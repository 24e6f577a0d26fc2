"""Why a job is waiting, and how long it will take: what the pages tell users."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from tracker_site.jobs.models import ACTIVE, Job, Status, Worker

_LEAST_PROGRESS_TO_JUDGE_BY = 0.05
_LEAST_SECONDS_TO_JUDGE_BY = 3


@dataclass(frozen=True)
class QueueStatus:
    """Where one piece of work stands in the queue, or how long it still takes."""

    has_worker: bool
    ahead: int | None
    """How many other runs or videos will be served first; None while it is being worked on."""
    seconds_left: float | None

    @property
    def time_left(self) -> str:
        """The time left, no more exactly than it is known."""
        seconds = self.seconds_left
        if seconds is None:
            return ""
        if seconds < 55:
            return f"about {max(5, round(seconds / 5) * 5)} s left"
        hours, minutes = divmod(round(seconds / 60), 60)
        return f"about {hours} h {minutes} min left" if hours else f"about {minutes} min left"


def queue_status_of(jobs: QuerySet[Job], started: datetime | None, progress: float) -> QueueStatus:
    """The status of the work that these jobs make up."""
    has_worker = Worker.objects.alive().exists()
    if jobs.filter(status=Status.RUNNING).exists():
        return QueueStatus(has_worker, None, _seconds_left(started, progress) if has_worker else None)
    first = jobs.filter(status=Status.QUEUED).order_by("due").first()
    if first is None:
        return QueueStatus(has_worker, None, None)
    active = Job.objects.filter(status__in=ACTIVE).exclude(subject=first.subject)
    before = active.filter(due__lt=first.due) | active.filter(status=Status.RUNNING)
    return QueueStatus(has_worker, before.values("subject").distinct().count(), None)


def _seconds_left(started: datetime | None, progress: float) -> float | None:
    elapsed_s = (timezone.now() - started).total_seconds() if started else 0
    if progress < _LEAST_PROGRESS_TO_JUDGE_BY or elapsed_s < _LEAST_SECONDS_TO_JUDGE_BY:
        return None
    return elapsed_s * (1 - progress) / progress
