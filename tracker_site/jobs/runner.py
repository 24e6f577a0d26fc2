"""Running a claimed job, and recording how it ended."""

import logging
from pathlib import Path

from django.db import connection

from tracker_site.jobs import leases
from tracker_site.jobs.models import Job
from tracker_site.jobs.registry import function_of
from tracker_site.jobs.scratch import scratch_for
from tracker_site.jobs.work import JobLost, Work
from tracker_site.storage.space import FULL, is_full
from tracking.core.errors import InputError

_log = logging.getLogger(__name__)


def perform(job: Job) -> None:
    """Run a claimed job in this process, and record how it ended."""
    try:
        with scratch_for(job) as scratch:
            _call(Work(job, Path(scratch)))
    except JobLost:
        _log.info("Job was taken away", extra=leases.facts(job))
    except InputError as error:
        leases.fail(job, str(error))
    except MemoryError:
        leases.fail(job, "The worker ran out of memory.")
    except Exception as error:
        _log.exception("Job broke off", extra=leases.facts(job))
        if not connection.in_atomic_block:
            connection.close()
        if is_full(error):
            leases.fail(job, FULL)
        else:
            leases.try_again(job, f"{type(error).__name__}: {error}")


def _call(work: Work) -> None:
    function = function_of(work.job.kind)
    if function is None:
        raise InputError(f"This worker knows no job named {work.job.kind!r}. Upgrade it, then try again.")
    try:
        result = function(work)
        if not work.is_finished:
            with work.finishing(result):
                pass
    finally:
        work.discard_files()
