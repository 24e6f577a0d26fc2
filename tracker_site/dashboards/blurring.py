"""A run's video with its objects blurred, for those with whom it is shared that way."""

import numpy as np

from tracker_site.edits.reading import log_of
from tracker_site.jobs import queue
from tracker_site.jobs.models import Job
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene, stored_tracks
from tracking.core.tracks import Tracks
from tracking.corrections.steps import Put
from tracking.pipeline.blurring import Blur
from tracking.settings import read_settings

BLURRED_COPY = "run.blurred-copy"


def blur_of(run: Run) -> Blur:
    """It covers every box that the run has ever had. So no edit uncovers anyone: a delete, say."""
    parts = [stored_tracks(run)]
    for step in _drawn(run):
        frames = np.arange(step.first, step.last + 1)
        parts.append(Tracks.of(frames, step.track, step.boxes(frames)))
    return Blur(Tracks.joined(parts), stored_scene(run), read_settings(run.settings))


def prepare(run: Run, *, retry: bool = False) -> Job:
    """The job whose file is the copy, queued if need be. A box that was drawn since makes it start again."""
    arguments = {"drawn": len(_drawn(run))}
    if not retry and (earlier := queue.matching(BLURRED_COPY, run, arguments).first()):
        return earlier
    job = queue.enqueue(BLURRED_COPY, run, arguments, expected_s=run.video.pass_s)
    queue.forget(Job.objects.filter(kind=BLURRED_COPY, subject=run.id, created__lt=job.created))
    return job


def _drawn(run: Run) -> list[Put]:
    edits = (entry.change for entry in log_of(run).entries if entry.action == "edit")
    return [step for change in edits for step in change.steps if isinstance(step, Put)]
