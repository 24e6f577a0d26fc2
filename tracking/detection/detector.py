"""One picture to its blobs, stage by stage."""

import numpy as np

from tracking.core.arrays import Bools, Bytes
from tracking.detection.blobs import Blobs, Shape, find_blobs
from tracking.detection.contrast import sensitivity
from tracking.detection.evidence import EVEN, Sensitivity, weigh
from tracking.detection.foreground import foreground
from tracking.detection.light import relit, tile_counts
from tracking.detection.model import Model
from tracking.detection.occluders import fill_occluders
from tracking.detection.planes import Planes
from tracking.detection.regions import watched

PEN = 1.0
CRUMB = 0.3
REACH = 0.3


class Detector:
    """A model, made ready for use. It keeps nothing from one picture to the next."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.background = model.backgrounds.at(0)
        self.sensitivity = sensitivity(model.contrast, self.background, model.flicker, watched(model.arenas))
        self._tiles = tile_counts(model.size, model.object_size)
        self._occluded = np.flatnonzero(model.occluder_depth)
        size = model.object_size
        self._shape = Shape(
            penalty=round(EVEN * PEN * np.clip(size / 32, 0.25, 2)),
            crumb_area=round(CRUMB * size**2),
            reach=max(2, round(REACH * size)),
            least_area=round(model.least_area),
            least_evidence=round(2 * EVEN * model.least_area),
        )

    def expect(self, picture: Planes) -> tuple[Planes, Sensitivity]:
        """What this picture would show if it were empty, and how much a difference from that counts."""
        return relit(self.background, picture, self._tiles), self.sensitivity

    def segment(self, picture: Planes, behind: Planes, sensitivity: Sensitivity) -> tuple[Bools, Bytes]:
        """The foreground, and each pixel's evidence."""
        evidence, busy = weigh(picture, behind, sensitivity)
        fill_occluders(evidence, busy, self._occluded, self.model.occluder_depth)
        return foreground(evidence, busy, self._shape.penalty), evidence

    def blobs(self, picture: Planes, behind: Planes, sensitivity: Sensitivity) -> Blobs:
        """The connected parts of the foreground that are worth reporting."""
        return find_blobs(*self.segment(picture, behind, sensitivity), self.model.arenas, self._shape)
