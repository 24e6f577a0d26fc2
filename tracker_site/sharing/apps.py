from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_delete


class SharingConfig(AppConfig):
    name = "tracker_site.sharing"

    def ready(self) -> None:
        post_delete.connect(_end_grants, sender="runs.Run")


def _end_grants(instance: Any, **details: Any) -> None:
    from tracker_site.teams.models import Link, Share

    Link.objects.filter(run_id=instance.pk).delete()
    Share.objects.filter(run_id=instance.pk).delete()
