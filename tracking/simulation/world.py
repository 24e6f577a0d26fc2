"""A simulated recording: its truth, its pictures, and what a detector would make of it."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Ints
from tracking.core.boxes import areas
from tracking.core.detections import Detections
from tracking.core.frames import Frame
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.simulation import observing
from tracking.simulation.actor import Actor
from tracking.simulation.backdrops import Bar, paint_bar
from tracking.simulation.camera import Camera, cast_shadows
from tracking.simulation.figures import paint
from tracking.video.colour import from_rgb
from tracking.video.encoding import write_video

_LEAST_SHARE_IN_VIEW = 0.25
_NOISE_MARGIN_PX = 64
_FRAMES_AT_ONCE = 10_000


@dataclass(frozen=True, eq=False)
class World:
    """Actors on a stage. Actor i has the id i + 1; nothing is painted until a picture is asked for."""

    seed: int
    width: int
    height: int
    frame_count: int
    fps: float
    actors: list[Actor]
    backdrop: Callable[[], Bytes]
    camera: Camera
    bars: tuple[Bar, ...] = ()
    objects: int | None = None
    """The number of actors, where all are in view all the time."""
    under: Callable[[Bytes, int], None] = lambda canvas, frame: None
    over: Callable[[Bytes, int], None] = lambda canvas, frame: None
    """They change the picture of a frame, before and after the actors are painted."""

    @cached_property
    def truth(self) -> Tracks:
        """Every actor's box, hidden or not, cut to the picture, while a quarter of it is inside."""
        return self._truth_between(1, self.frame_count)

    def scene(self) -> Scene:
        """What a tracker is told when it is given `detections`."""
        blank = Scene.blank(self.width, self.height, self.frame_count, self.fps, self.objects)
        usual = [areas(actor.boxes).mean() for actor in self.actors]
        size_px = float(np.sqrt(observing.FILL * np.median(usual))) if usual else None
        occluders = np.zeros((self.height, self.width), bool)
        for left, top, width, height in self.bars:
            occluders[top : top + height, left : left + width] = True
        return replace(blank, object_size_px=size_px, occluders=occluders if self.bars else None)

    def detections(
        self,
        *,
        blobs: bool = True,
        fragments: bool = False,
        jitter: float = 0.02,
        misses: float = 0.0,
        false_alarms: float = 0.0,
    ) -> Detections:
        """Detections without pixels: blobs, in which touching actors merge, or else a box for each.

        With `fragments`, posts cut actors into pieces. `jitter` is a share of a box's size, `misses` a
        share of the boxes, and `false_alarms` a number per frame.
        """
        rng = np.random.default_rng([self.seed, 1])

        def observe(first: int) -> observing.Boxes:
            last = min(first + _FRAMES_AT_ONCE - 1, self.frame_count)
            seen = observing.cut(
                observing.Boxes.of(self._truth_between(first, last)), self.bars if fragments else ()
            )
            return observing.disturbed(observing.merged(seen) if blobs else seen, jitter, misses, rng)

        seen = observing.joined(*map(observe, range(1, self.frame_count + 1, _FRAMES_AT_ONCE)))
        seen = observing.cluttered(seen, false_alarms, self.frame_count, (self.width, self.height), rng)
        if blobs:
            return replace(Detections.from_blobs(seen.frame, seen.box, seen.confidence), area=seen.area)
        return Detections.from_boxes(seen.frame, seen.box, seen.confidence)

    def picture(self, frame: int) -> Bytes:
        """One frame in RGB, free of noise."""
        canvas = self._backdrop.copy()
        self.under(canvas, frame)
        present = self._present(frame, frame)
        rows = [(self.actors[each], frame - self.actors[each].first_frame) for each in present]
        if self.camera.shadows:
            cast_shadows(canvas, ((actor.boxes[row], actor.poses is not None) for actor, row in rows))
        for actor, row in sorted(rows, key=lambda pair: pair[0].boxes[pair[1], 1::2].sum()):
            paint(canvas, actor, row)
        for bar in self.bars:
            paint_bar(canvas, bar)
        self.over(canvas, frame)
        rng = np.random.default_rng([self.seed, 2, frame])
        return self.camera.record(canvas, (frame - 1) / self.fps, self.frame_count / self.fps, rng)

    def frames(self) -> Iterator[Frame]:
        """Every frame, as a decoder would give it."""
        rng = np.random.default_rng([self.seed, 3])
        shape = (self.height + _NOISE_MARGIN_PX, self.width + _NOISE_MARGIN_PX)
        noise = np.rint(rng.normal(0, self.camera.noise, shape)).astype(np.int8)
        for number in range(1, self.frame_count + 1):
            frame = from_rgb(self.picture(number), number, (number - 1) / self.fps)
            top, left = rng.integers(_NOISE_MARGIN_PX, size=2)
            cv2.add(
                frame.y, noise[top : top + self.height, left : left + self.width], frame.y, dtype=cv2.CV_8U
            )
            if self.camera.grey:
                frame.u[:] = frame.v[:] = 128
            yield frame

    def write_video(self, path: str | os.PathLike[str]) -> None:
        """Save the recording as an MP4."""
        write_video(self.frames(), path, self.fps)

    def _truth_between(self, first: int, last: int) -> Tracks:
        present = self._present(first, last)
        actors = [self.actors[each] for each in present]
        ids = np.repeat(present + 1, np.array([len(actor.boxes) for actor in actors], int))
        spans = (np.arange(actor.first_frame, actor.last_frame + 1, dtype=np.int32) for actor in actors)
        frame = np.concatenate([np.zeros(0, np.int32), *spans])
        box = np.concatenate([np.zeros((0, 4), np.float32), *(actor.boxes for actor in actors)])
        if self.camera.sway_px:
            box[:, :2] += self.camera.offsets((frame - 1) / self.fps)
        whole = areas(box)
        far = np.minimum(box[:, :2] + box[:, 2:], np.array([self.width, self.height], np.float32))
        box[:, :2] = np.maximum(box[:, :2], 0)
        box[:, 2:] = np.maximum(far - box[:, :2], 0)
        shown = (areas(box) >= _LEAST_SHARE_IN_VIEW * whole) & (frame >= first) & (frame <= last)
        return Tracks.of(frame[shown], ids[shown], box[shown])

    def _present(self, first: int, last: int) -> Ints:
        return np.flatnonzero((self._spans[:, 0] <= last) & (first <= self._spans[:, 1]))

    @cached_property
    def _backdrop(self) -> Bytes:
        return self.backdrop()

    @cached_property
    def _spans(self) -> np.ndarray:
        return np.array([(actor.first_frame, actor.last_frame) for actor in self.actors]).reshape(-1, 2)
