"""Ties a run to its jobs: it fails with them, and they go however it is deleted."""

from typing import Any

from django.apps import AppConfig
from django.db.models.signals import pre_delete


class RunsConfig(AppConfig):
    """The runs app."""

    name = "tracker_site.runs"

    def ready(self) -> None:
        from tracker_site.jobs.leases import housekeeping, job_failed
        from tracker_site.runs.stages import fail_with

        job_failed.connect(fail_with)
        housekeeping.connect(_queue_housekeeping)
        # Jobs before their run, the order in which a finishing job locks them: the other could deadlock.
        pre_delete.connect(_remove_jobs, self.get_model("Run"))


def _queue_housekeeping(**_: Any) -> None:
    from tracker_site.runs.retention import queue_expiries
    from tracker_site.runs.unused import queue_clearing

    queue_expiries()
    queue_clearing()


def _remove_jobs(instance: Any, **_: Any) -> None:
    from tracker_site.jobs.queue import forget_subject

    forget_subject(instance.id)
