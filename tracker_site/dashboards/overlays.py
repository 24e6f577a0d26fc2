"""The video with its tracks drawn on. A run keeps one, that of its latest edits."""

from django.db.models import QuerySet

from tracker_site.edits.reading import revision
from tracker_site.jobs import queue
from tracker_site.jobs.models import Job
from tracker_site.runs.models import Run

OVERLAY = "run.overlay"


def up_to_date(run: Run) -> QuerySet[Job]:
    """The job that draws the tracks as they now are, if it was asked for."""
    return queue.matching(OVERLAY, run, {"revision": revision(run)})


def ask_for(run: Run) -> Job:
    """That job, queued if need be. Those for earlier edits are stopped and removed."""
    job = queue.enqueue(OVERLAY, run, {"revision": revision(run)}, expected_s=run.video.pass_s)
    queue.forget(Job.objects.filter(kind=OVERLAY, subject=run.id, created__lt=job.created))
    return job
