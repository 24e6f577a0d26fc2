"""A model's boxes in every frame of a chunk of time, of which the network sees only some."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import areas
from tracking.core.chunks import Chunk
from tracking.core.detection_rows import box_columns
from tracking.core.frames import Frame
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.detection.catalogue import Inputs
from tracking.detection.neural.asking import answers
from tracking.detection.neural.boxes import Boxes
from tracking.detection.neural.carrying import carried
from tracking.detection.neural.change import thumbnail
from tracking.detection.neural.describing import described
from tracking.detection.neural.network import network_of
from tracking.detection.neural.plan import TRAVEL, Plan
from tracking.detection.neural.survey import survey
from tracking.imaging.camera_motion import jolts, scene_shift

__all__ = ["detect", "survey"]


def detect(
    inputs: Inputs, scene: Scene, span: tuple[int, int], descriptors: Sequence[str], progress: Progress
) -> Chunk:
    """The boxes of a span of frames in the whole picture, with their classes and the named descriptors."""
    assert inputs.model is not None
    network, plan = network_of(inputs.model), Plan.of(scene)
    asked, steps = plan.frames(span), np.zeros((span[1] - span[0] + 1, 2))
    if scene.camera_moves:
        frames = _following_camera(inputs.footage.frames(*span), set(asked.tolist()), steps, span[0])
    else:
        frames = inputs.footage.sample(asked)
    numbers, found, values = [], [], []
    for frame, boxes in answers(frames, network, plan.windows, plan.labels):
        numbers.append(frame.number)
        found.append(boxes)
        values += [described(frame, boxes.box, descriptors)] if len(boxes.box) else []
        progress("recognise", len(numbers) / len(asked))
    if not numbers:
        numbers, found = [span[0]], [Boxes.joined([])]
    path = steps.cumsum(axis=0)
    rows = carried(numbers, found, path[numbers[0] - span[0] :])
    columns = {
        name: np.concatenate([each[name] for each in values])[rows.nearest] for name in descriptors if values
    }
    columns[TRAVEL] = rows.travel[:, None].astype(np.float32)
    names = np.array(network.classes)[Boxes.joined(found).label[rows.nearest]]
    classes = np.unique(names)
    known = {"class_scores": (names[:, None] == classes).astype(np.float32)}
    if scene.camera_moves:
        known["camera"] = jolts(path, scene.fps)[rows.frame - span[0]].astype(np.float32)
    return Chunk(
        frame=rows.frame.astype(np.int32),
        box=rows.box.astype(np.float32),
        confidence=rows.probability.astype(np.float32),
        area=areas(rows.box).astype(np.float32),
        arena=np.zeros(len(names), np.int16),
        **box_columns(len(names)) | known,
        classes=tuple(classes.tolist()),
        descriptors=columns,
    )


def _following_camera(frames: Iterable[Frame], asked: set[int], steps: Floats, first: int) -> Iterator[Frame]:
    """Pass on the frames that are asked about, and write each frame's step of the scene into `steps`."""
    before = None
    for frame in frames:
        small = thumbnail(frame.y)
        if before is not None:
            steps[frame.number - first] = scene_shift(before, small) * frame.y.shape[1] / small.shape[1]
        before = small
        if frame.number in asked:
            yield frame
