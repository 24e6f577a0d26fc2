"""What the detector sees in one frame. A worker surveys the video once; then any frame is quick."""

import base64
from functools import lru_cache
from typing import Any
from uuid import UUID

import cv2
import numpy as np
from django.db.models import QuerySet
from django.http import Http404
from pydantic import BaseModel, Field

from tracker_site.footage.detections import stored_detections
from tracker_site.footage.models import Video
from tracker_site.footage.services import open_video
from tracker_site.jobs import queue
from tracker_site.jobs.models import ACTIVE, Job, Status, Worker
from tracker_site.preparation.services import Plan, check_trim
from tracker_site.runs.neural_models import model_at_hand
from tracker_site.runs.setting_words import recipe_in_words
from tracker_site.runs.stages import PREVIEW
from tracker_site.runs.stored_detection import StoredDetection, scene_of
from tracker_site.runs.unused import PREVIEWS_KEPT
from tracking.core.arrays import Bytes
from tracking.core.chunks import Chunk
from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.core.scene import Scene
from tracking.detection.from_file.boxes import prepared
from tracking.pipeline.setting_values import values_of
from tracking.video.colour import to_rgb
from tracking.video.footage import Footage

_LONGEST_SIDE_PX = 1920
_FOUND_BGRA, _OCCLUDER_BGRA = (0, 214, 255, 110), (255, 120, 200, 110)
_ARENA_BGRA = np.array([(255, 184, 108, 35), (255, 184, 108, 75)], np.uint8)


class Way(BaseModel):
    """A finalist of the detector's trial, with what it finds in one frame."""

    recipe: dict[str, Any] = Field(description="To choose it, give this as the setting `detector.recipe`.")
    words: str
    objects: float = Field(description="The mean number of blobs in a frame.")
    frame: int
    boxes: list[list[float]]


class Preview(BaseModel):
    """Ask again while the status is `queued` or `running`."""

    survey: UUID
    status: Status
    progress: float
    error: str
    has_worker: bool = True
    boxes: list[tuple[float, float, float, float]] = Field([], description="Left, top, width and height.")
    mask: str | None = Field(None, description="The pixels of blobs and occluders, as a PNG's data address.")
    estimates: dict[str, float] = Field({}, description="The detector's settings that the survey settled on.")
    ways: list[Way] = Field([], description="The best ways to find the objects, the one in use first.")
    grid: list[int] = Field([], description="Rows and columns of the arenas that were found, if any.")
    warnings: list[str] = []


def preview(video: Video, plan: Plan, number: int, *, retry: bool = False) -> Preview:
    """The very boxes that a run with this plan would get in the frame, once the survey is done."""
    check_trim(video, plan.settings)
    _check_number(video, number)
    stored = StoredDetection(video, plan.settings, plan.detections)
    state = Preview(survey=UUID(stored.key), status=Status.DONE, progress=1, error="")
    if survey := stored.survey():
        return state.model_copy(update=_found(video, plan, scene_of(survey), number))
    job = _survey_job(stored, retry)
    waiting = {"status": Status(job.status), "progress": job.progress, "error": job.error}
    return state.model_copy(update=waiting | {"has_worker": Worker.objects.alive().exists()})


def abandon(video: Video, survey_id: UUID) -> None:
    """Stop a survey whose settings have been changed again."""
    queue.forget(_survey_jobs(video).filter(arguments__key=survey_id.hex))


def frame_jpeg(video: Video, number: int) -> bytes:
    """One frame, as a player shows it."""
    _check_number(video, number)
    return _jpeg(to_rgb(_frame(video, number)))


def background_jpeg(video: Video, survey_id: UUID) -> bytes:
    """The empty scene that a survey found."""
    survey = video.surveys.filter(key=survey_id.hex).first()
    picture = scene_of(survey).picture if survey else None
    if picture is None:
        raise Http404("There is no such survey.")
    return _jpeg(picture)


def _survey_jobs(video: Video) -> QuerySet[Job]:
    return Job.objects.filter(kind=PREVIEW, subject=video.pk)


def _survey_job(stored: StoredDetection, retry: bool) -> Job:
    """The job that will make the survey, or has failed to. One that is done has outlived its survey."""
    jobs = _survey_jobs(stored.video)
    same = jobs.filter(arguments__key=stored.key)
    if job := same.filter(status__in=ACTIVE if retry else (*ACTIVE, Status.FAILED)).first():
        return job
    newest = jobs.exclude(pk__in=same).order_by("-created")[: PREVIEWS_KEPT - 1]
    queue.forget(jobs.exclude(pk__in=newest))
    boxes = stored.boxes and str(stored.boxes.pk)
    arguments = {"key": stored.key, "settings": values_of(stored.settings), "detections": boxes}
    has_model = model_at_hand(stored.settings, stored.boxes) is not None
    return queue.enqueue(PREVIEW, stored.video, arguments | {"has_model": has_model})


def _found(video: Video, plan: Plan, scene: Scene, number: int) -> dict[str, Any]:
    # The detector brings Numba with it, which a web process needs for nothing else.
    from tracking.detection.background.detector import detect_frame
    from tracking.detection.background.survey.scene import estimates

    settled = {name: float(value) for name, value in estimates(scene).items()}
    found: dict[str, Any] = {"estimates": settled, "warnings": list(scene.warnings)}
    if plan.detections:
        given = prepared(stored_detections(plan.detections), plan.settings, (number, number))
        return found | {"boxes": list(map(tuple, given.box.tolist()))}
    chunk = detect_frame(_frame(video, number), scene, plan.settings.detector)
    found |= {"ways": [Way(words=recipe_in_words(each.recipe), **each._asdict()) for each in scene.trial]}
    boxes = list(map(tuple, chunk.box.tolist()))
    return found | {"boxes": boxes, "mask": _mask(chunk, scene), "grid": list(scene.grid)}


def _mask(chunk: Chunk, scene: Scene) -> str:
    assert scene.arenas is not None and chunk.masks is not None
    height, width = scene.arenas.shape
    picture = np.zeros((height, width, 4), np.uint8)
    if scene.grid:
        row, column = np.divmod(scene.arenas[scene.arenas > 0].astype(int) - 1, scene.grid[1])
        picture[scene.arenas > 0] = _ARENA_BGRA[(row + column) % 2]
    if scene.occluders is not None:
        picture[scene.occluders] = _OCCLUDER_BGRA
    corners = np.rint(chunk.box[:, :2] * (width / scene.width, height / scene.height)).astype(int).clip(0)
    for row, (left, top) in enumerate(corners):
        bitmap = chunk.masks[row][: height - top, : width - left]
        picture[top : top + bitmap.shape[0], left : left + bitmap.shape[1]][bitmap] = _FOUND_BGRA
    return "data:image/png;base64," + base64.b64encode(cv2.imencode(".png", picture)[1].tobytes()).decode()


def _check_number(video: Video, number: int) -> None:
    if not 1 <= number <= video.frame_count:
        raise InputError(f"There is no frame {number}: the video has frames 1 to {video.frame_count}.")


def _frame(video: Video, number: int) -> Frame:
    for frame in _footage(video).sample([number]):
        return frame
    raise InputError(f"Frame {number} is damaged. Try another.")


@lru_cache(4)
def _footage(video: Video) -> Footage:
    return open_video(video)


def _jpeg(rgb: Bytes) -> bytes:
    scale = min(1, _LONGEST_SIDE_PX / max(rgb.shape))
    shown = cv2.resize(rgb, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    return cv2.imencode(".jpg", shown[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, 85])[1].tobytes()
