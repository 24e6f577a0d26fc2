"""A stream's background, learnt again and again from the latest minutes. It keeps out objects that rest."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats
from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.core.scene import Scene
from tracking.detection.background.model import Model
from tracking.detection.background.survey.floors import with_floor
from tracking.detection.background.survey.sampling import steady
from tracking.detection.background.survey.variants import blend
from tracking.detection.settings import Recipe
from tracking.imaging.median import median
from tracking.imaging.planes import Size, fitted, stacked
from tracking.pipeline.stages import survey_footage
from tracking.settings import Settings
from tracking.streaming.movers import Movers
from tracking.video.footage import Footage
from tracking.video.live import Shot
from tracking.video.stills import Stills


@dataclass(frozen=True)
class _Rules:
    memory_s: float = 120
    """The background is learnt from this much of the past. Longer follows the light less well."""
    samples: int = 48
    interval_s: float = 30
    """Between renewals, once the stream is that old. Shorter costs time."""
    resting_share: float = 0.3
    """A place that objects cover in this share of the samples keeps its floor. At 0.5 the median fails."""
    lately_resting_share: float = 0.7
    """The same among the samples since the last renewal, for objects that only it has found."""
    margin: float = 0.25
    """So does its surrounding, up to this share of the box: legs, tails and shadows."""
    changed_share: float = 0.2
    """If more of the scene has changed, as when a camera turns to infrared, all is learnt anew."""
    settled_score: float = 0.3
    """A recipe that wins the first trial with this score is kept. Below it, too little had moved to tell."""


_RULES = _Rules()


class _Sample(NamedTuple):
    frame: Frame
    movers: Floats


class Background:
    """The scene in which blobs are found now."""

    def __init__(
        self, scene: Scene, surveyed_s: float, name: str, settings: Settings, warn: Callable[[str], None]
    ) -> None:
        """`scene` is from a survey of the stream up to `surveyed_s`."""
        self.scene, self._surveyed_s = scene, surveyed_s
        self._name, self._settings, self._warn = name, settings, warn
        self._movers, self._spacing_s = Movers(), 0.0
        self._movers.trust_next()
        self._samples: deque[_Sample] = deque()
        if scene.trial and scene.trial[0].score >= _RULES.settled_score:
            detector = settings.detector.model_copy(update={"recipe": Recipe(**scene.trial[0].recipe)})
            self._settings = settings.model_copy(update={"detector": detector})

    def learn(self, shot: Shot, boxes: Floats) -> None:
        """Take in the next shot with the bounds of its blobs, and renew the scene if that is due."""
        time_s = shot.frame.time_s
        self._remember(_Sample(shot.frame, boxes[self._movers.among(boxes, time_s)]))
        if time_s > self._surveyed_s + min(self._surveyed_s, _RULES.interval_s):
            try:
                self.scene = self._around_resting_objects() or self._surveyed(shot)
            except InputError as error:
                self._warn(f"{error} The earlier background stays in use.")
            self._surveyed_s = time_s

    def _remember(self, sample: _Sample) -> None:
        """Samples are evenly spaced. The spacing doubles until they span the whole memory."""
        samples = self._samples
        if samples and sample.frame.time_s <= samples[-1].frame.time_s + self._spacing_s:
            return
        samples.append(sample)
        if len(samples) <= _RULES.samples:
            return
        span_s = sample.frame.time_s - samples[0].frame.time_s
        if span_s >= _RULES.memory_s:
            samples.popleft()
        else:
            self._samples = deque(list(samples)[::2])
            self._spacing_s = min(1.9 * span_s, _RULES.memory_s) / _RULES.samples

    def _around_resting_objects(self) -> Scene | None:
        """The scene with a new floor, except where objects rest. None if none does, or if all has changed."""
        model = Model.of(self.scene)
        scale = model.size[0] / self.scene.width
        boxes = [scale * sample.movers for sample in self._samples]
        latest = sum(sample.frame.time_s > self._surveyed_s for sample in self._samples)
        resting = _covered(boxes, _RULES.resting_share, model.size)
        resting |= _covered(boxes[-latest:], _RULES.lately_resting_share, model.size)
        if not resting.any():
            return None
        old = model.backgrounds.at(0)
        pictures = stacked([fitted(sample.frame, model.size) for sample in self._samples])
        steady(pictures, old, local_light=False)
        floor = blend(resting, old, median(pictures))
        if np.mean(cv2.absdiff(floor.y, old.y) > model.contrast.threshold) > _RULES.changed_share:
            return None
        return replace(self.scene, model={**self.scene.model, **with_floor(model, floor).to_arrays()})

    def _surveyed(self, shot: Shot) -> Scene:
        frames = [sample.frame for sample in self._samples]
        rate = len(frames) / max(frames[-1].time_s - frames[0].time_s, len(frames) / shot.fps)
        scene = survey_footage(Footage([Stills(self._name, frames, shot.display, rate)]), self._settings)
        for warning in scene.warnings:
            self._warn(warning)
        if scene.trial and "floor" in scene.trial[0].recipe:  # it shows what stands still
            self._movers.trust_next()
        return scene


def _covered(boxes: Sequence[Floats], share: float, size: Size) -> Bytes:
    """255 where, in a picture of this size, more than a share of the samples have one of their boxes."""
    count = np.zeros(size[::-1], np.uint8)
    for own in boxes:
        margin = _RULES.margin * own[:, 2:]
        corners = np.hstack([own[:, :2] - margin, own[:, :2] + own[:, 2:] + margin]).clip(0).astype(int)
        covered = np.zeros_like(count)
        for left, top, right, bottom in corners:
            covered[top : bottom + 1, left : right + 1] = 1
        count += covered
    return (count > share * len(boxes)) * np.uint8(255)
