"""When and where the network is asked in one video, and its stored form."""

import json
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.scene import Scene

TRAVEL = "travel"
"""A descriptor that the detector always gives: how far each box could be followed, in its own sizes."""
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

    def frames(self, span: tuple[int, int]) -> Ints:
        """Those of a span that are asked about. Its first and last always are, so that it stands alone."""
        return np.union1d(np.arange(span[0], span[1], self.stride), span[1:])

    @property
    def blobs_lead(self) -> bool:
        """Whether blobs are what is tracked, and boxes at most name and count them."""
        return self.use in ("blobs alone", "blobs lead")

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


def with_record(scene: Scene, record: dict[str, Any] | None) -> Scene:
    """The scene with the facts that run.json gives of the model that was at hand."""
    return replace(scene, model={**scene.model, "record": np.array(json.dumps(record))})


def record_in(scene: Scene) -> dict[str, Any] | None:
    """The reverse of `with_record`. None if no model was at hand."""
    return json.loads(scene.model["record"].item()) if "record" in scene.model else None
