"""The job behind a preview."""

from functools import partial

from tracker_site.footage.models import Video
from tracker_site.jobs.registry import job_function
from tracker_site.jobs.work import Work
from tracker_site.runs import unused
from tracker_site.runs.stages import PREVIEW
from tracker_site.runs.stored_detection import StoredDetection, keep_first
from tracking.core.errors import InputError
from tracking.pipeline.sources import unless_camera_moves
from tracking.settings import read_settings


@job_function(PREVIEW)
def survey(work: Work) -> None:
    """Make the survey that a run with these settings would make, and will then find."""
    video, chosen = Video.objects.get(pk=work.subject), work.arguments["detections"]
    boxes = video.detection_files.get(pk=chosen) if chosen else None
    stored = StoredDetection(video, read_settings(work.arguments["settings"]), boxes)
    if stored.key != work.arguments.get("key"):
        raise InputError("The site and its worker are of different releases. Upgrade both, then try again.")
    new = unless_camera_moves(partial(stored.make_survey, work), work.arguments.get("has_model", False))
    if new is None and stored.survey() is None:
        raise InputError(
            "The camera moves, so there is nothing to preview. Press Track: the model will do it."
        )
    with work.finishing():
        keep_first(new)
    unused.clear(video.pk)
