"""Who holds which job. Each change is one conditional UPDATE, so of two rivals exactly one wins."""

import logging
import uuid
from collections.abc import Iterable

from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.dispatch import Signal
from django.utils import timezone

from tracker_site.jobs.models import ACTIVE, Job, Status, Worker, lease

MOST_TRIES = 3
job_failed = Signal()
"""Sent with the `job`, inside the transaction that records its failure."""
housekeeping = Signal()
"""Sent by each worker when it starts and every few minutes after. A receiver only queues jobs."""
_log = logging.getLogger(__name__)


def waiting(*, quick_only: bool = False) -> QuerySet[Job]:
    """The queue, in the order in which it is served."""
    queued = Job.objects.filter(status=Status.QUEUED).order_by("due")
    return queued.filter(quick=True) if quick_only else queued


def claim_next(worker_name: str, *, quick_only: bool = False) -> Job | None:
    """Take the first job of the queue."""
    while (job_id := waiting(quick_only=quick_only).values_list("id", flat=True).first()) is not None:
        claim = uuid.uuid4()
        waiting().filter(id=job_id).update(
            status=Status.RUNNING,
            claim=claim,
            worker=worker_name,
            tries=F("tries") + 1,
            heartbeat=Now(),
            started=timezone.now(),
        )
        if job := Job.objects.filter(id=job_id, claim=claim).first():
            return job
    return None


def held(job: Job) -> QuerySet[Job]:
    """The job's row, for as long as this try holds it. This is the fence against a stale worker."""
    return Job.objects.filter(id=job.id, claim=job.claim, status=Status.RUNNING)


def beat(worker_name: str, processes: int, jobs: Iterable[Job]) -> None:
    """Say that a worker is alive, and renew the leases of the jobs that it is running."""
    for job in jobs:
        held(job).update(heartbeat=Now())
    if not Worker.objects.filter(name=worker_name).update(heartbeat=Now()):
        Worker.objects.create(name=worker_name, processes=processes, heartbeat=Now())


def hand_back(job: Job) -> None:
    """Return a job to the queue through no fault of its own."""
    held(job).update(status=Status.QUEUED, claim=None, tries=F("tries") - 1, progress=0)


def count_as_long(job: Job) -> None:
    """Stop treating a job as quick, and with it the other parts of the same work."""
    Job.objects.filter(subject=job.subject, kind=job.kind, status__in=ACTIVE).update(quick=False)
    job.quick = False


def try_again(job: Job, cause: str) -> None:
    """Return a job whose try broke off to the queue, or fail it if that was its last."""
    if job.tries >= MOST_TRIES:
        fail(job, f"Gave up after {MOST_TRIES} tries. {cause}")
    elif held(job).update(status=Status.QUEUED, claim=None, progress=0):
        _log.warning("Job will be tried again", extra=facts(job) | {"cause": cause})


def fail(job: Job, cause: str) -> None:
    """End a job, with a cause that its user will read."""
    job.error = cause.replace("\0", "")
    with transaction.atomic():
        if held(job).update(status=Status.FAILED, claim=None, error=job.error, finished=timezone.now()):
            _log.warning("Job failed", extra=facts(job) | {"cause": cause})
            job_failed.send(Job, job=job)


def sweep() -> None:
    """Take back the jobs of workers that have fallen silent, and forget those workers."""
    for job in Job.objects.filter(status=Status.RUNNING, heartbeat__lt=Now() - lease()):
        try_again(job, "The worker stopped answering: it was killed, or its machine went down.")
    silent = Worker.objects.filter(heartbeat__lt=Now() - lease())
    if silent.exists():
        silent.delete()


def facts(job: Job) -> dict[str, object]:
    """What a log line says of a job."""
    return {"job": str(job.id), "kind": job.kind, "subject": str(job.subject), "try": job.tries}
