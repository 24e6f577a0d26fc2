"""What the survey learns for the detector, and its stored form."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.core.scene import Scene
from tracking.detection.background.segment.shadows import Shadow
from tracking.detection.background.survey.contrast import Contrast
from tracking.imaging.planes import Planes, Size, resized_stack


class Shaping(NamedTuple):
    """What a recipe asks of each frame beyond a threshold. Widths are in working pixels, and 0 for none."""

    sign: int = 0
    """-1 where only what is darker than the floor counts, 1 for lighter, 0 for any change."""
    opening: int = 0
    closing: int = 0
    by_peak: int = 0
    local_light: int = 0


@dataclass(frozen=True, eq=False)
class Model:
    """All maps and lengths are at the working size."""

    backgrounds: Planes
    """A stack: one for each variant of the empty scene."""
    arenas: Bytes
    contrast: Contrast
    object_size: float
    """The square root of a typical object's area."""
    least_area: float
    flicker: Bytes
    """The lowest threshold of each pixel."""
    occluder_depth: Bytes
    """How far each pixel of an occluder lies from its edge; 0 elsewhere."""
    smallest_area: float = np.inf
    """Of the smallest kind of object, if one was seen clearly."""
    clarity: float = 0.0
    """By how much the evidence of a typical blob's pixels is above even."""
    shadow: Shadow | None = None
    shaping: Shaping = Shaping()  # noqa: RUF009

    @property
    def size(self) -> Size:
        """The working size."""
        return self.backgrounds.size

    def at_size(self, size: Size) -> "Model":
        """The same scene in smaller pictures."""
        if size == self.size:
            return self
        scale = size[0] / self.size[0]

        def shrunk(image: Bytes) -> Bytes:
            return np.asarray(cv2.resize(image, size, interpolation=cv2.INTER_NEAREST_EXACT))

        return replace(
            self,
            backgrounds=resized_stack(self.backgrounds, size),
            arenas=shrunk(self.arenas),
            object_size=self.object_size * scale,
            least_area=max(4, self.least_area * scale**2),
            flicker=np.stack([shrunk(each) for each in self.flicker]),
            occluder_depth=np.ceil(shrunk(self.occluder_depth) * scale).astype(np.uint8),
            smallest_area=self.smallest_area * scale**2,
        )

    def to_arrays(self) -> dict[str, np.ndarray]:
        """For `Scene.model`. The scene holds the arenas itself."""
        planes = self.backgrounds._asdict().items()
        # Variants are stored as their wrapped difference from the first, which compresses well.
        return {name: np.concatenate([stack[:1], stack[1:] - stack[0]]) for name, stack in planes} | {
            "contrast": np.array(self.contrast),
            "sizes": np.array([self.object_size, self.least_area, self.smallest_area, self.clarity]),
            "flicker": self.flicker,
            "occluder_depth": self.occluder_depth,
            "shadow": np.array(self.shadow or ()),
            "shaping": np.array(self.shaping),
        }

    @classmethod
    def of(cls, scene: Scene) -> "Model":
        """The model that a surveyed scene holds."""
        arrays, arenas = scene.model, scene.arenas
        if arenas is None or not arrays:
            raise ValueError("This scene was not surveyed.")
        object_size, least_area, smallest_area, clarity = arrays["sizes"].tolist()
        stacks = (arrays[name] for name in Planes._fields)
        return cls(
            Planes(*(np.concatenate([stack[:1], stack[1:] + stack[0]]) for stack in stacks)),
            arenas,
            Contrast(*arrays["contrast"].tolist()),
            object_size,
            least_area,
            arrays["flicker"],
            arrays["occluder_depth"],
            smallest_area,
            clarity,
            Shadow(*arrays["shadow"].tolist()) if len(arrays["shadow"]) else None,
            Shaping(*arrays["shaping"].tolist()),
        )
