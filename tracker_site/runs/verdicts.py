"""Asking for a run's verdict to be brought up to date, and following its advice."""

from django.db import transaction

from tracker_site.jobs import queue
from tracker_site.jobs.models import ACTIVE, Job, Status
from tracker_site.runs.models import Run
from tracking.core.errors import InputError
from tracking.core.verdict import Verdict
from tracking.settings import Settings, read_settings

AUDIT = "run.audit"
_BOXES_PER_S = 1_000_000


def ask_for_audit(run: Run, position: int = 0) -> None:
    """Have a worker judge the tracks, which have changed by the entry at this position of their log."""
    with transaction.atomic():
        queue.forget(Job.objects.filter(kind=AUDIT, subject=run.pk, status__in=(Status.QUEUED, Status.DONE)))
        queue.enqueue(AUDIT, run, {"position": position}, expected_s=1 + run.box_count / _BOXES_PER_S)


def is_being_audited(run: Run) -> bool:
    """Whether a new verdict is on its way. A finished run that never had one is given its turn now."""
    jobs = Job.objects.filter(kind=AUDIT, subject=run.pk)
    if run.is_done and run.verdict is None and not jobs.exists():
        ask_for_audit(run)
    return jobs.filter(status__in=ACTIVE).exists()


def advised_settings(run: Run, number: int) -> Settings:
    """The run's settings, changed as the verdict's reason with this number, from 0, advises."""
    reasons = Verdict.from_json(run.verdict).reasons if run.verdict else ()
    if number >= len(reasons) or reasons[number].remedy != "rerun":
        raise InputError("This advice no longer stands: the verdict has changed.")
    return read_settings(run.settings | reasons[number].settings)
