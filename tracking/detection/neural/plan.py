"""When and where the network is asked in one video, and its stored form."""

from dataclasses import dataclass, fields
from typing import Literal

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.scene import Scene

TRAVEL, JOLT = "travel", "jolt"
"""Descriptors that the detector always gives: how far each box could be followed, in its own sizes, and
under a moving camera, how far that has jolted it, as x and y in pixels."""
Use = Literal["blobs alone", "blobs lead", "boxes lead", "boxes alone"]


@dataclass(frozen=True, eq=False)
class Plan:
    """What the survey settles for the detector."""

    windows: Ints
    """Rows of left, top, width, height. The first is the whole picture."""
    labels: Ints
    """The numbers of the classes that are tracked."""
    stride: int
    """The network is asked about one frame in so many."""
    use: Use
    recognised: float
    """The share of what moves that lies in the model's boxes; 0 if nothing was seen to move."""

    def frames(self, span: tuple[int, int]) -> Ints:
        """Those of a span that are asked about. Its first and last always are, so that it stands alone."""
        return np.union1d(np.arange(span[0], span[1], self.stride), span[1:])

    @property
    def needs_blobs(self) -> bool:
        """Whether the background's detector runs."""
        return self.use != "boxes alone"

    @property
    def needs_boxes(self) -> bool:
        """Whether the model runs."""
        return self.use != "blobs alone"

    def to_arrays(self) -> dict[str, np.ndarray]:
        """For `Scene.model`."""
        return {field.name: np.asarray(getattr(self, field.name)) for field in fields(self)}

    @classmethod
    def of(cls, scene: Scene) -> "Plan":
        """The plan that a surveyed scene holds."""
        arrays = scene.model
        return cls(
            arrays["windows"], arrays["labels"], *(arrays[field.name].item() for field in fields(cls)[2:])
        )
