"""The job that measures one of a study's runs."""

from dataclasses import replace

import numpy as np

from tracker_site.edits.reading import current_tracks
from tracker_site.edits.review import queue_of
from tracker_site.jobs.registry import job_function
from tracker_site.jobs.work import Work
from tracker_site.measures.layouts import layout_of
from tracker_site.measures.studies import Inquiry
from tracker_site.runs.models import Run
from tracker_site.studies.models import Study
from tracker_site.studies.standing import JOB
from tracking.core.amendments import Amendments
from tracking.core.errors import InputError
from tracking.studies.run_measures import measure_run


@job_function(JOB)
def measure(work: Work) -> None:
    """Keep a run's measures under the key that was asked for. Any later change makes another key."""
    study = Study.objects.get(pk=work.subject)
    run = Run.objects.select_related("video").filter(pk=work.arguments["run"]).first()
    if run is None:
        return
    try:
        layout = layout_of(study.layout_video or run.video).fitted_to(run.video.width, run.video.height)
        question = Inquiry(run, work.arguments["bin_s"]).question(Amendments())
        grounds = [np.array(arena["outline"]) for arena in run.settings.get("arenas", ())]
        question = replace(question, layout=layout, clock=None, names={})
        measures = measure_run(current_tracks(run), question, queue_of(run).doubts, grounds)
    except InputError as error:
        raise InputError(f"{run.video.name}: {error}") from None
    kept = {"key": work.arguments["key"], "data": measures.to_bytes()}
    with work.finishing():
        study.kept.update_or_create(run=run, defaults=kept)
