"""The jobs that make up a run: one survey, a detection for each chunk of time, and one linking."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import QuerySet

from tracker_site.jobs import queue
from tracker_site.jobs.models import Job
from tracker_site.runs.models import Run

SURVEY, DETECT, LINK = "run.survey", "run.detect", "run.link"
KINDS = (SURVEY, DETECT, LINK)


def enqueue(run: Run, kind: str, arguments: Iterable[Mapping[str, Any]] = ({},)) -> None:
    """Queue a stage. All stages of a run keep the place that the run had when it was started."""
    queue.enqueue_many(kind, run, arguments, expected_s=run.video.pass_s, asked=run.created)


def jobs_of(run: Run) -> QuerySet[Job]:
    """The run's own stages, without such jobs as rendering its overlay."""
    return Job.objects.filter(subject=run.id, kind__in=KINDS)
