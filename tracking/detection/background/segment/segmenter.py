"""One picture to its blobs, stage by stage."""

from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Ints
from tracking.detection.background.model import Model
from tracking.detection.background.segment.blobs import Blobs, Shape, find_blobs
from tracking.detection.background.segment.evidence import EVEN, Sensitivity, weigh
from tracking.detection.background.segment.graph_cut import foreground
from tracking.detection.background.segment.occluders import fill_occluders
from tracking.detection.background.segment.shadows import discount_shadows
from tracking.detection.background.survey.contrast import sensitivity
from tracking.imaging.lighting import best_variant, in_local_light, relit, tile_counts
from tracking.imaging.planes import Planes, disc, square
from tracking.imaging.regions import watched
from tracking.imaging.stabilising import find_shift, landmarks, shifted_back

_CRUMB_AREA = 0.3
_CRUMB_REACH = 0.3
_OCCLUDER_REACH = 1.2
_FAINT = 0.55
_FAINT_TOTAL = 0.3
"""All are shares of what a typical object has. A reflection is faint, and has little evidence in total."""


class Variant(NamedTuple):
    """A background with all that follows from it."""

    number: int
    background: Planes
    sensitivity: Sensitivity


class Steadied(NamedTuple):
    """A picture in the position and the light of the background that fits it best."""

    picture: Planes
    variant: Variant
    shift: tuple[int, int]
    """From here back to where things are in the frame."""


class Segmenter:
    """A model, made ready for use. It keeps nothing from one picture to the next."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.variant = lru_cache(3)(partial(_variant, model))
        self._tiles = tile_counts(model.size, model.object_size)
        self._occluded = np.flatnonzero(model.occluder_depth > 0)
        size = model.object_size
        # A walker beside a bus is no crumb.
        small = min(size, np.sqrt(2 * model.smallest_area))
        self._shape = Shape(
            # An outline grows with the side and evidence with the area, so the least object sets the price.
            penalty=round(EVEN * np.clip(np.sqrt(model.least_area) / 8, 0.25, 2)),
            crumb_area=round(_CRUMB_AREA * small**2),
            reach=max(2, round(_CRUMB_REACH * small)),
            least_area=round(model.least_area),
            faint=round(EVEN + _FAINT * model.clarity),
            faint_evidence=round(_FAINT_TOTAL * model.clarity * size**2),
        )

    @cached_property
    def _landmarks(self) -> Ints:
        return landmarks(self.model.backgrounds.y[0])

    def steadied(self, picture: Planes) -> Steadied:
        """Undo shake and changes of light, so that thresholds hold and an object keeps its colours."""
        shift = find_shift(picture.y, self._landmarks)
        picture = shifted_back(picture, shift, self.variant(0).background)
        return Steadied(*self.lit(picture), (shift.x, shift.y))

    def lit(self, picture: Planes) -> tuple[Planes, Variant]:
        """A picture that is in place, in the light of the background that fits it best."""
        variant = self.variant(best_variant(self.model.backgrounds, picture))
        if self.model.shaping.local_light:
            return in_local_light(picture, variant.background, self.model.shaping.sign), variant
        return relit(picture, variant.background, self._tiles), variant

    def segment(self, picture: Planes, variant: Variant) -> tuple[Bools, Bytes]:
        """The foreground, and each pixel's evidence."""
        evidence, busy = weigh(picture, variant.background, variant.sensitivity)
        if self.model.shadow is not None:
            discount_shadows(evidence, busy, picture, variant.background, self.model.shadow)
        if len(self._occluded):
            fill_occluders(
                evidence,
                busy,
                self._occluded,
                self.model.occluder_depth,
                round(_OCCLUDER_REACH * self.model.object_size),
            )
        return self._shaped(foreground(evidence, busy, self._shape.penalty), picture, variant), evidence

    def blobs(self, picture: Planes, variant: Variant) -> Blobs:
        """The connected parts of the foreground that are worth reporting."""
        return find_blobs(*self.segment(picture, variant), self.model.arenas, self._shape)

    def _shaped(self, mask: Bools, picture: Planes, variant: Variant) -> Bools:
        shaping, pixels = self.model.shaping, mask.view(np.uint8)
        if shaping.by_peak:
            contrast = cv2.blur(cv2.absdiff(picture.y, variant.background.y), (3, 3))
            pixels &= contrast > cv2.dilate(contrast, square(self.model.object_size / 2)) // 2
        if shaping.opening:
            cv2.morphologyEx(pixels, cv2.MORPH_OPEN, disc(shaping.opening), pixels)
        if shaping.closing:
            cv2.morphologyEx(pixels, cv2.MORPH_CLOSE, square(shaping.closing), pixels)
        return mask


def _variant(model: Model, index: int) -> Variant:
    background = model.backgrounds.at(index)
    weights = sensitivity(model.contrast, background, model.flicker, watched(model.arenas))
    if sign := model.shaping.sign:
        weights = Sensitivity(weights.darker * (sign < 0), weights.lighter * (sign > 0), weights.colour * 0)
    return Variant(index, background, weights)
