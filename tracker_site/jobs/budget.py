"""Whether a request does some work itself, or leaves it to a worker."""

import threading
import time
from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.utils import timezone

from tracker_site.jobs import queue
from tracker_site.jobs.models import ACTIVE, Job, Status, Worker
from tracking.core.errors import InputError

REQUEST_S = 1.0
"""The work that one request does itself."""
_FAILURE_STANDS = timedelta(seconds=10)
"""Longer than pages take to poll, so that they see a failure and stop."""
_PATIENCE_S, _LOOK_EVERY_S = 300.0, 0.25
_waiting = threading.Semaphore(4)
"""So few of a web process's threads may wait for a worker that the rest keep serving."""


class StillWorking(InputError):
    """The answer is not ready, and a worker will make it."""

    def __init__(self) -> None:
        super().__init__("This is left to a worker. Ask again in a moment.")


class Budget:
    """One request's allowance of work."""

    def __init__(self) -> None:
        self._left_s = REQUEST_S

    def job_for(
        self,
        kind: str,
        subject: queue.Subject,
        arguments: Mapping[str, Any],
        expected_s: float,
        retry: bool = False,
    ) -> Job | None:
        """None if the request may do this work now. Otherwise its job, in any state; a new one if need be."""
        job = queue.matching(kind, subject, arguments).first()
        if job and job.status in (Status.FAILED, Status.CANCELLED):
            is_old = job.finished is None or job.finished < timezone.now() - _FAILURE_STANDS
            job = None if retry or is_old else job
        if job is None and expected_s <= self._left_s:
            self._left_s -= expected_s
            return None
        return job or queue.enqueue(kind, subject, arguments, expected_s=expected_s)


def wait_for(jobs: Sequence[Job]) -> None:
    """Return once all have ended well. Raises a failure's cause, or StillWorking if there is no waiting."""
    rows = Job.objects.filter(pk__in=[job.pk for job in jobs])
    if jobs and _waiting.acquire(blocking=False):
        try:
            deadline = time.monotonic() + _PATIENCE_S
            while (
                time.monotonic() < deadline
                and Worker.objects.alive().exists()
                and rows.filter(status__in=ACTIVE).exists()
            ):
                time.sleep(_LOOK_EVERY_S)
        finally:
            _waiting.release()
    for job in rows.exclude(status=Status.DONE):
        raise StillWorking if job.is_active else InputError(job.error or "The work was cancelled.")
