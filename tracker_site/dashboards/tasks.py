"""The run page's work for a worker."""

from tracker_site.dashboards.blurring import BLURRED_COPY, blur_of
from tracker_site.dashboards.overlays import OVERLAY
from tracker_site.edits.reading import current_tracks, track_names
from tracker_site.footage.services import open_video
from tracker_site.jobs.registry import job_function
from tracker_site.jobs.work import Work
from tracker_site.runs.models import Run
from tracking.pipeline.blurring import BlurredFootage
from tracking.video.browser import write_browser_copy
from tracking.video.overlay import write_overlay


@job_function(OVERLAY)
def draw_overlay(work: Work) -> None:
    """Render the video with the run's boxes, names and trails."""
    run = Run.objects.get(id=work.subject)
    footage = open_video(run.video, run.settings.get("fps"))
    path = work.scratch / "overlay.mp4"
    if work.arguments.get("blurred"):
        footage = BlurredFootage(footage, blur_of(run))
    write_overlay(footage, current_tracks(run), path, work.progress, track_names(run))
    work.keep(path)


@job_function(BLURRED_COPY)
def make_blurred_copy(work: Work) -> None:
    """Render the video for the player, with the run's objects blurred."""
    run = Run.objects.get(id=work.subject)
    path = work.scratch / "blurred.mp4"
    write_browser_copy(BlurredFootage(open_video(run.video), blur_of(run)), path, work.progress)
    work.keep(path)
