"""Frames that are already in memory, as footage."""

from collections.abc import Iterator, Sequence

import cv2

from tracking.core.arrays import Ints
from tracking.core.frames import Frame
from tracking.core.timeline import Timeline
from tracking.video.index import Index
from tracking.video.planes import Planes, Size


class Stills:
    """A part of some `Footage`. The frames stand for pictures of the display size, at a steady rate."""

    def __init__(self, name: str, frames: Sequence[Frame], display: Size, fps: float) -> None:
        self.name = name
        self.index = Index.of_stills(display, Timeline.steady(len(frames), fps).times_s, fps)
        self._frames = frames

    def read(self, wanted: Ints, size: Size) -> Iterator[tuple[int, Planes, bool]]:
        """See `Part`."""
        half = size[0] // 2, size[1] // 2
        for place in wanted.tolist():
            _, _, y, u, v = self._frames[place]
            yield place, (cv2.resize(y, size), cv2.resize(u, half), cv2.resize(v, half)), False
