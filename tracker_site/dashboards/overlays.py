"""The video with its tracks drawn on. A run keeps those of its latest edits: a sharp and a blurred one."""

from django.db.models import QuerySet

from tracker_site.edits.reading import revision
from tracker_site.jobs import queue
from tracker_site.jobs.models import Job
from tracker_site.runs.models import Run

OVERLAY = "run.overlay"


def up_to_date(run: Run, blurred: bool) -> QuerySet[Job]:
    """The job that draws the tracks as they now are, if it was asked for."""
    return queue.matching(OVERLAY, run, _arguments(run, blurred))


def ask_for(run: Run, blurred: bool = False) -> Job:
    """That job, queued if need be. Those for earlier edits are stopped and removed."""
    job = queue.enqueue(OVERLAY, run, _arguments(run, blurred), expected_s=run.video.pass_s)
    queue.forget(
        Job.objects.filter(kind=OVERLAY, subject=run.id, arguments__revision__lt=job.arguments["revision"])
    )
    return job


def _arguments(run: Run, blurred: bool) -> dict[str, int]:
    return {"revision": revision(run)} | ({"blurred": True} if blurred else {})
