"""The state of the queue, the workers and the storage, in numbers."""

import shutil
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import Count, Min
from django.utils import timezone

from tracker_site.footage.allowance import quota_bytes, used_bytes
from tracker_site.jobs.models import Job, Status, Worker
from tracker_site.teams.models import Team


def figures() -> dict[str, Any]:
    """What `manage status` prints."""
    now = timezone.now()
    queued, running = Job.objects.filter(status=Status.QUEUED), Job.objects.filter(status=Status.RUNNING)
    busy = dict(running.values_list("worker").annotate(Count("id")))
    last_day = Job.objects.filter(finished__gte=now - timedelta(days=1))
    oldest = queued.aggregate(oldest=Min("created"))["oldest"] or now
    return {
        "jobs_queued": queued.count(),
        "jobs_running": running.count(),
        "longest_wait_s": round((now - oldest).total_seconds()),
        "jobs_done_last_day": last_day.filter(status=Status.DONE).count(),
        "jobs_failed_last_day": last_day.filter(status=Status.FAILED).count(),
        "disk_free_bytes": shutil.disk_usage(settings.DATA_DIR).free,
        "workers": [
            {"name": worker.name, "processes": worker.processes, "running": busy.get(worker.name, 0)}
            for worker in Worker.objects.alive().order_by("name")
        ],
        "teams": [
            {"id": str(team.id), "name": team.name, "bytes": used_bytes(team), "quota": quota_bytes(team)}
            for team in Team.objects.all()
        ],
    }
