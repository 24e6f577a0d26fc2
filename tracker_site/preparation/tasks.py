"""The job behind a preview."""

from tracker_site.footage.detections import stored_detections
from tracker_site.footage.models import Video
from tracker_site.footage.services import open_video
from tracker_site.jobs.registry import job_function
from tracker_site.jobs.work import Work
from tracker_site.preparation.preview import SURVEY
from tracking.detection.background.survey.scene import estimates
from tracking.pipeline import survey_footage
from tracking.settings import read_settings


@job_function(SURVEY)
def survey(work: Work) -> dict[str, float]:
    """Survey a video just as a run would, and keep the scene as the job's file. Returns its estimates."""
    video = Video.objects.get(pk=work.subject)
    settings = read_settings(work.arguments["settings"])
    chosen = work.arguments["detections"]
    given = stored_detections(video.detection_files.get(pk=chosen)) if chosen else None
    scene = survey_footage(open_video(video, settings.fps), settings, work.progress, given)
    path = work.scratch / "scene"
    path.write_bytes(scene.to_bytes())
    work.keep(path)
    return {name: float(value) for name, value in estimates(scene).items()}
