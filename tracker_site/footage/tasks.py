"""Background work on a video."""

from django.core.files import File

from tracker_site.footage.models import Video
from tracker_site.footage.playback import BROWSER_COPY
from tracker_site.footage.services import open_video
from tracker_site.jobs.registry import job_function
from tracker_site.jobs.work import Work
from tracking.video.browser import write_browser_copy


@job_function(BROWSER_COPY)
def make_browser_copy(work: Work) -> None:
    """Convert a video that browsers cannot play as it is."""
    video = Video.objects.get(id=work.subject)
    path = work.scratch / "copy.mp4"
    write_browser_copy(open_video(video), path, work.progress)
    with path.open("rb") as copy:
        stored = work.store(video.folder, File(copy), ".mp4")
    with work.finishing():
        Video.objects.filter(id=video.id).update(playable=stored)
