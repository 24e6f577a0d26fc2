"""The background job that measures a long run."""

from tracker_site.jobs.registry import job_function
from tracker_site.jobs.work import Work
from tracker_site.measures.studies import JOB, Inquiry
from tracker_site.runs.models import Run


@job_function(JOB)
def measure_run(work: Work) -> None:
    """Keep the study that a page waits for, unless the tracks or the layout have changed since."""
    run = Run.objects.select_related("video").get(pk=work.subject)
    inquiry = Inquiry(
        run,
        work.arguments["bin_s"],
        tuple(work.arguments.get("parts", ())),
        bool(work.arguments.get("is_amended")),
    )
    if inquiry.key == work.arguments["key"]:
        inquiry.answer()
