"""Which detectors run on a video, and how what they found becomes one table."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from tracking.core.detections import Detections
from tracking.core.errors import CameraMoves, InputError
from tracking.core.frames import Frame
from tracking.core.picture_size import have_one_shape
from tracking.core.progress import Progress, silent
from tracking.core.scene import Scene
from tracking.detection.catalogue import Inputs, detector_for
from tracking.detection.from_file.boxes import in_view
from tracking.detection.neural.model import Model
from tracking.detection.neural.plan import TRAVEL, Plan, record_in, with_record
from tracking.detection.neural.store import model_at_hand
from tracking.pipeline.padding import REPEATS
from tracking.settings import Settings
from tracking.video.footage import Footage, open_footage

T = TypeVar("T")


class Surveys(NamedTuple):
    """What the surveys of one video found."""

    background: Scene | None
    """None if the camera moves. It also stands for boxes from a file."""
    model: Scene | None = None
    """None if no model is at hand."""

    @property
    def for_blobs(self) -> Scene | None:
        """The scene of the background's detector, if that runs."""
        return self.background if self.model is None or Plan.of(self.model).needs_blobs else None

    @property
    def for_boxes(self) -> Scene | None:
        """The scene of the model, if that runs."""
        return self.model if self.model and Plan.of(self.model).needs_boxes else None


def model_for(
    settings: Settings, has_boxes: bool, find: Callable[[str | None], Model | None] = model_at_hand
) -> Model | None:
    """The model that a run has at hand. Boxes from a file take the place of every detector."""
    is_forced = settings.source in ("model", "fused")
    if has_boxes and (is_forced or settings.model):
        raise InputError("Detections from a file take the place of a model. Give one or the other.")
    if has_boxes or settings.source == "background":
        return None
    model = find(settings.model)
    if model is None and (is_forced or settings.classes):
        what = "Keeping some classes" if settings.classes else f"The source {settings.source}"
        raise InputError(f"{what} takes a model, and none is installed. `unbraid models add` gets one.")
    return model


def picture_like(footage: Footage, path: Path) -> Frame:
    """An image, or a video's first frame. One of another shape than the footage is refused."""
    other = open_footage([path])
    sizes = (other.width, other.height), (footage.width, footage.height)
    if not have_one_shape(*sizes):
        first, second = ("{} x {}".format(*size) for size in sizes)
        raise InputError(f"{path} is {first} pixels, but {footage.name} is {second}: it shows another view.")
    for frame in other.sample([1]):
        return frame
    raise InputError(f"No picture can be read from {path}.")


def unless_camera_moves(survey: Callable[[], T], has_model: bool) -> T | None:
    """The background's survey. With a model at hand, a camera that moves is no reason to stop."""
    try:
        return survey()
    except CameraMoves:
        if not has_model:
            raise
        return None


def survey_model(
    footage: Footage, settings: Settings, model: Model, background: Scene | None, progress: Progress = silent
) -> Scene:
    """Try the model on the footage. The scene holds the plan for its use."""
    inputs = Inputs(
        footage,
        settings,
        settings.detector,
        model=model,
        source=settings.source,
        classes=settings.classes,
        background=background,
    )
    return replace(detector_for(inputs).survey(inputs, progress), warnings=tuple(footage.warnings))


def fused(
    surveys: Surveys, blobs: Detections | None, boxes: Detections | None, settings: Settings
) -> tuple[Detections, Scene]:
    """What the tracker is given, from the chunks of the detectors that ran."""
    blobs_lead = surveys.model is None or Plan.of(surveys.model).blobs_lead
    scene = surveys.background if blobs_lead else surveys.model
    assert scene is not None
    scene = with_record(scene, record_in(surveys.model)) if surveys.model else scene
    if surveys.background and REPEATS in surveys.background.model:
        scene = replace(scene, model={**scene.model, REPEATS: surveys.background.model[REPEATS]})
    if boxes is None:
        assert blobs is not None
        return blobs, scene
    from tracking.detection.fusion.calibration import calibrated
    from tracking.detection.fusion.fuse import fuse

    if len(boxes):
        travel = boxes.descriptor(TRAVEL, np.arange(len(boxes)))[:, 0]
        boxes = replace(boxes, confidence=calibrated(boxes, travel))
    return fuse(in_view(boxes, settings), blobs, blobs_lead), scene
