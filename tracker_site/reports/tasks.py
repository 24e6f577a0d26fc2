"""The calculations of reports, as jobs for long runs."""

from tracker_site.jobs.registry import job_function
from tracker_site.jobs.work import Work
from tracker_site.reports import findings
from tracker_site.runs.models import Run


@job_function("reports.score")
def score(work: Work) -> findings.Finding:
    """Score a run against its video's truth."""
    work.progress("Scoring", 0)
    return findings.against_truth(Run.objects.get(pk=work.subject), work.arguments)


@job_function("reports.losses")
def losses(work: Work) -> findings.Finding:
    """Split a run's lost HOTA by cause."""
    work.progress("Scoring", 0)
    return findings.causes_of_loss(Run.objects.get(pk=work.subject), work.arguments)


@job_function("reports.disagreement")
def disagreement(work: Work) -> findings.Finding:
    """Find where two runs differ."""
    work.progress("Comparing", 0)
    return findings.against_run(Run.objects.get(pk=work.subject), work.arguments)
