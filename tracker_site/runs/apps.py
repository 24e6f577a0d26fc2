"""Ties a run's jobs to its row, so that they go however it is deleted."""

from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_delete


class RunsConfig(AppConfig):
    """The runs app."""

    name = "tracker_site.runs"

    def ready(self) -> None:
        post_delete.connect(_remove_jobs, self.get_model("Run"))


def _remove_jobs(instance: Any, **_: Any) -> None:
    from tracker_site.jobs.queue import forget_subject

    forget_subject(instance.id)
