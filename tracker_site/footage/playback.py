"""What a browser needs to play a video: a file that it can decode, and the time of each frame."""

from tracker_site.footage.models import FrameTimes, Video
from tracker_site.jobs import queue
from tracker_site.jobs.models import Job
from tracking.core.arrays import Floats
from tracking.core.packing import unpack

BROWSER_COPY = "video.browser-copy"


def file_times_s(video: Video) -> Floats:
    """Each frame's own time stamp, as a browser reports it. The video is not opened."""
    return unpack(bytes(FrameTimes.objects.get(video=video).data))[0]["times_s"]


def prepare(video: Video, *, retry: bool = False) -> Job | None:
    """None if `video.playable` is ready; otherwise the job that makes it, queued if there was none."""
    if video.playable:
        return None
    earlier = None if retry else queue.matching(BROWSER_COPY, video).first()
    return earlier or queue.enqueue(BROWSER_COPY, video, expected_s=video.pass_s)
