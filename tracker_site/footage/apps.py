"""Ties a video's files and jobs to its row, so that they go however it is deleted."""

from typing import Any

from django.apps import AppConfig
from django.db import transaction
from django.db.models.signals import pre_delete


class FootageConfig(AppConfig):
    """The footage app."""

    name = "tracker_site.footage"

    def ready(self) -> None:
        pre_delete.connect(_remove_belongings, self.get_model("Video"))


def _remove_belongings(instance: Any, **_: Any) -> None:
    from tracker_site.jobs.queue import forget_subject
    from tracker_site.storage import files

    folder = instance.folder
    forget_subject(instance.id)
    transaction.on_commit(lambda: files().delete_folder(folder), robust=True)
