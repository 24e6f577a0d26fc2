"""`{% load jobs %}`: a job's place in the queue, for its progress bar."""

from django import template

from tracker_site.jobs.models import Job
from tracker_site.jobs.queue_status import QueueStatus, queue_status_of

register = template.Library()


@register.simple_tag
def job_queue_status(job: Job) -> QueueStatus:
    """Where one job stands."""
    return queue_status_of(Job.objects.filter(id=job.id), job.started, job.progress)
