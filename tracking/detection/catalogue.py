"""Every detector by its name, which is its folder's. A detector's code is imported only when it runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Protocol, cast

from tracking.core.chunks import Chunk
from tracking.core.detections import Detections
from tracking.core.frames import Frame
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.core.view import View
from tracking.detection.neural.model import Model
from tracking.detection.neural.settings import Source
from tracking.detection.settings import DetectorSettings
from tracking.video.footage import Footage

DETECTORS: dict[str, Callable[["Inputs"], bool]] = {
    "from_file": lambda inputs: inputs.given is not None,
    "neural": lambda inputs: inputs.model is not None,
    "background": lambda inputs: True,
}
"""Each with whether it applies. The first that does is used."""


@dataclass(frozen=True)
class Inputs:
    """All that a detector may look at."""

    footage: Footage
    view: View
    options: DetectorSettings
    given: Detections | None = None
    """Boxes from a file."""
    model: Model | None = None
    source: Source = "auto"
    classes: tuple[str, ...] = ()
    """Those that the user asked the model for."""
    background: Scene | None = None
    """What the background's survey found, for a model's survey to go on from. None if the camera moves."""
    empty: Frame | None = None
    """The user's picture of the scene without the objects."""


class Detector(Protocol):
    """What a folder's `detector.py` has. Both are functions of their arguments alone."""

    def survey(self, inputs: Inputs, progress: Progress) -> Scene:
        """Learn what holds for the whole footage."""

    def detect(
        self,
        inputs: Inputs,
        scene: Scene,
        span: tuple[int, int],
        descriptors: Sequence[str],
        progress: Progress,
    ) -> Chunk:
        """The rows of a span of frames, both ends included, with the named descriptors."""


def detector_for(inputs: Inputs) -> Detector:
    """The detector that these inputs call for."""
    name = next(name for name, applies in DETECTORS.items() if applies(inputs))
    return cast(Detector, import_module(f"tracking.detection.{name}.detector"))
