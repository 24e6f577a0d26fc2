"""`{% load jobs %}`: the prospects of a job, for its progress bar."""

from django import template

from tracker_site.jobs.models import Job
from tracker_site.jobs.outlook import Outlook, outlook_of

register = template.Library()


@register.simple_tag
def job_outlook(job: Job) -> Outlook:
    """The prospects of one job."""
    return outlook_of(Job.objects.filter(id=job.id), job.started, job.progress)
