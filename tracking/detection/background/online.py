"""Detection on a stream: the survey is made on the first seconds, and again and again on the latest."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from tracking.core.chunks import Chunk
from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.core.progress import silent
from tracking.core.scene import Scene
from tracking.core.view import View
from tracking.detection.background.detector import detect_frame
from tracking.detection.background.survey.scene import survey_scene
from tracking.detection.settings import DetectorSettings
from tracking.video.footage import Footage
from tracking.video.live import Shot
from tracking.video.stills import Stills

WARM_UP_S = 10.0
MEMORY_S = 120.0
"""The background is learnt from this much of the past."""
_RENEWAL_S = 30.0
_MOST_WARM_UP_PIXELS = 200_000_000
_SAMPLES = 48


def detect_online(
    shots: Iterable[Shot],
    name: str,
    view: View,
    options: DetectorSettings,
    descriptors: Iterable[str],
    warn: Callable[[str], None],
) -> Iterator[tuple[Shot, Scene, Chunk]]:
    """Each shot with the scene as last surveyed, and its blobs. The first wait for the warm-up to end."""
    shots = iter(shots)
    waiting = _warm_up(shots)
    if not waiting:
        return
    memory = _Memory()
    for shot in waiting:
        memory.offer(shot.frame)

    def surveyed(shot: Shot) -> Scene:
        frames = list(memory.frames)
        rate = len(frames) / max(frames[-1].time_s - frames[0].time_s, len(frames) / shot.fps)
        scene = survey_scene(Footage([Stills(name, frames, shot.display, rate)]), view, options, silent)
        for warning in scene.warnings:
            warn(warning)
        return scene

    scene, surveyed_s = surveyed(waiting[-1]), waiting[-1].frame.time_s
    for shot in chain((waiting.popleft() for _ in range(len(waiting))), shots):
        memory.offer(shot.frame)
        if shot.frame.time_s > surveyed_s + min(surveyed_s, _RENEWAL_S):
            surveyed_s = shot.frame.time_s
            try:
                scene = surveyed(shot)
            except InputError as error:
                warn(f"{error} The earlier background stays in use.")
        yield shot, scene, detect_frame(shot.frame, scene, options, descriptors)


def _warm_up(shots: Iterator[Shot]) -> deque[Shot]:
    waiting: deque[Shot] = deque()
    for shot in shots:
        waiting.append(shot)
        if shot.frame.time_s >= WARM_UP_S or len(waiting) * shot.frame.y.size >= _MOST_WARM_UP_PIXELS:
            break
    return waiting


class _Memory:
    """Samples of the past, evenly spaced. The spacing doubles until they span `MEMORY_S`."""

    def __init__(self) -> None:
        self.frames: deque[Frame] = deque()
        self._spacing_s = 0.0

    def offer(self, frame: Frame) -> None:
        frames = self.frames
        if frames and frame.time_s <= frames[-1].time_s + self._spacing_s:
            return
        frames.append(frame)
        if len(frames) <= _SAMPLES:
            return
        span_s = frames[-1].time_s - frames[0].time_s
        if span_s >= MEMORY_S:
            frames.popleft()
        else:
            self.frames = deque(list(frames)[::2])
            self._spacing_s = min(1.9 * span_s, MEMORY_S) / _SAMPLES
