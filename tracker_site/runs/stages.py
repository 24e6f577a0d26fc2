"""The jobs that make up a run: one survey, a detection for each chunk of time, and one linking."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from tracker_site.jobs import queue
from tracker_site.jobs.models import ACTIVE, Job, Status
from tracker_site.jobs.queue_status import QueueStatus, queue_status_of
from tracker_site.runs.models import Run

SURVEY, DETECT, LINK = "run.survey", "run.detect", "run.link"
SPANS = {SURVEY: ("survey", 0, 0.15), DETECT: ("detect", 0.15, 0.85), LINK: ("track", 0.85, 0.99)}
"""Each stage's name, and where it begins and ends on the run's progress bar."""
KINDS = tuple(SPANS)
PREVIEW = "preview.survey"
"""The same survey, made for a video before it has a run."""


def enqueue(run: Run, kind: str, arguments: Iterable[Mapping[str, Any]] = ({},)) -> None:
    """Queue a stage. All stages of a run keep the place that the run had when it was started."""
    queue.enqueue_many(kind, run, arguments, expected_s=run.video.pass_s, asked=run.created)


def jobs_of(run: Run) -> QuerySet[Job]:
    """The run's own stages, without such jobs as rendering its overlay."""
    return Job.objects.filter(subject=run.id, kind__in=KINDS)


def queue_status(run: Run) -> QueueStatus:
    """Where a run as a whole stands."""
    return queue_status_of(jobs_of(run), run.started, run.progress)


def fail_with(job: Job, **_: Any) -> None:
    """Fail the run of a stage that failed. Chunks that are running go on, so a retry finds them stored."""
    if job.kind in KINDS:
        queue.cancel(Job.objects.filter(subject=job.subject, kind__in=KINDS, status=Status.QUEUED))
        active = Run.objects.filter(id=job.subject, status__in=ACTIVE)
        active.update(status=Status.FAILED, error=job.error, finished=timezone.now())
