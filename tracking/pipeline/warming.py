"""Getting code ready before the stage that needs it: imports on every run, and compiling on the first."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module

import numpy as np

from tracking.core.chunks import Chunk, Masks
from tracking.core.compiled import is_stored
from tracking.core.detections import Detections
from tracking.core.machine import usable_cores
from tracking.core.scene import Scene
from tracking.detection.background.segment.evidence import CELL
from tracking.detection.background.segment.graph_cut import foreground
from tracking.detection.background.segment.occluders import fill_occluders
from tracking.detection.background.segment.shadows import SOFT, discount_shadows
from tracking.detection.neural.describing import described
from tracking.detection.neural.model import Model
from tracking.imaging.median import ranked
from tracking.imaging.planes import Planes
from tracking.pipeline.stages import link
from tracking.settings import Settings
from tracking.trackers.catalogue import DEFAULT_TRACKER, TRACKERS
from tracking.video.colour import from_rgb


def load_later_stages(tracker: str, model: Model | None) -> None:
    """Import what the stages after decoding need. It takes most of a second, so it runs beside the survey.

    Numba comes first, under its own lock, or two threads could enter SciPy's circles of imports at once.
    """
    ranked(np.zeros((1, 1, 1), np.uint8), 0)
    TRACKERS[tracker].load()
    import_module("tracking.pipeline.auditing")
    if model:
        import_module("tracking.detection.neural.network").network_of(model)


@contextmanager
def compiling_ahead(tell: Callable[[str], None]) -> Iterator[None]:
    """On the first run after installing, another process compiles what this one will need last."""
    if is_stored(foreground):
        yield
        return
    tell("The first run takes longer, while it compiles for this machine.")
    command = [sys.executable, "-P", "-m", __name__]
    helper = subprocess.Popen(command, stderr=subprocess.DEVNULL) if usable_cores() > 1 else None
    try:
        yield
    finally:
        if helper:
            helper.kill()
            helper.wait()


def compile_later_stages() -> None:
    """Compile the graph cut, and all that a run with the default tracker needs after its survey.

    A run compiles the survey's own loops meanwhile, and this order lets neither wait for the other.
    """
    frame, busy = from_rgb(np.zeros((CELL, CELL, 3), np.uint8)), np.zeros((1, 1), bool)
    blank = Planes(frame.y, frame.u, frame.v)
    foreground(blank.y, busy, 1)
    link(_two_that_pass(), Scene.blank(200, 100, 40, 10, objects=2), Settings(objects=2))
    described(frame, np.array([[0.0, 0, 4, 4]]), TRACKERS[DEFAULT_TRACKER].descriptors)
    discount_shadows(blank.y, busy, blank, blank, SOFT)
    fill_occluders(blank.y, busy, np.zeros(0, np.int64), blank.y, 1)


def _two_that_pass() -> Detections:
    """Forty frames of two oblongs, which are one blob while they overlap."""
    frames, boxes = [], []
    for frame in range(1, 41):
        left, right = sorted([3 * frame, 120 - 3 * frame])
        own = (
            [(left, 40, right - left + 20, 10)]
            if right - left < 20
            else [(left, 40, 20, 10), (right, 40, 20, 10)]
        )
        frames += [frame] * len(own)
        boxes += own
    shapes = np.array(boxes, np.int32)[:, :1:-1]
    masks = Masks(np.packbits(np.ones(shapes.prod(axis=1).sum(), bool)), shapes)
    rows = Detections.from_blobs(np.array(frames), np.array(boxes, np.float32))
    return Detections.from_chunks([Chunk(**rows.columns(), masks=masks)])


if __name__ == "__main__":
    compile_later_stages()
