"""From a recipe to the model that segments by it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from tracking.core.arrays import evenly
from tracking.core.picture_size import halved
from tracking.detection.background.model import Model, Shaping
from tracking.detection.background.segment.shadows import SOFT
from tracking.detection.background.survey.contrast import Contrast, estimate_contrast
from tracking.detection.background.survey.floors import floor_of, with_floor
from tracking.detection.background.survey.learning import resized, sight, with_occluders
from tracking.detection.settings import DetectorSettings, Floor, Polarity, Recipe
from tracking.imaging.lighting import in_local_light
from tracking.imaging.planes import Planes, Size, resized_stack, stacked
from tracking.imaging.regions import watched

SIGNS: dict[Polarity, int] = {"both": 0, "dark": -1, "light": 1}
_BODY_WIDTH = 7
"""Working pixels. The picture is halved while the thinnest body stays so wide. Less is faster and coarser."""


class Candidates:
    """Makes the model of any recipe. What recipes have in common is computed once."""

    def __init__(
        self, surveyed: Model, samples: Planes, display_width: int, options: DetectorSettings
    ) -> None:
        """`samples` are steadied, and have the surveyed model's size."""
        self.surveyed, self._samples = surveyed, samples
        self.display_width, self._options = display_width, options
        self.may_resize = options.min_area_px is None and options.object_size_px is None
        # These do not refer to self, so that the samples are freed as soon as the trial ends.
        self._floored = cache(partial(_on_floor, surveyed, cache(partial(_few, samples, 24))))
        self._contrast = cache(partial(_contrast_on, self._floored, samples))

    def model(self, recipe: Recipe, samples: int) -> Model:
        """The recipe's model, with the sizes that it finds in so many samples."""
        if recipe == Recipe():
            return self.surveyed
        size = self._size(recipe)
        scale, sign = size[0] / self.display_width, SIGNS[recipe.polarity]
        opening, closing = (round(width * scale) for width in (recipe.body_width_px, recipe.gap_px))
        model = self._floored(recipe.floor, sign, size, recipe.local_light)
        contrast = self._contrast(recipe.floor, sign, size, recipe.local_light, max(2, opening // 2))
        share = recipe.contrast_share / (2.5 if recipe.by_peak else 1)
        threshold = self._options.threshold or max(contrast.noise, share * contrast.typical)
        model = replace(
            model,
            contrast=contrast._replace(threshold=threshold),
            shaping=Shaping(sign, opening, closing, recipe.by_peak, recipe.local_light),
            shadow={"learnt": model.shadow, "soft": SOFT, "none": None}[recipe.shadows],
            smallest_area=np.inf if opening or closing or sign else model.smallest_area,
        )
        return resized(model, _few(self._samples, samples, size), self._options.scaled(scale))

    def completed(self, model: Model) -> Model:
        """A winner with the occluders that its own blobs show, in place of the survey's."""
        if model is self.surveyed or not self._options.find_occluders:
            return model
        model = replace(model, occluder_depth=model.occluder_depth * 0)
        return with_occluders(model, sight(model, resized_stack(self._samples, model.size), lit=True))

    def _size(self, recipe: Recipe) -> Size:
        size = self.surveyed.size
        while recipe.body_width_px * halved(size)[0] / self.display_width >= _BODY_WIDTH:
            size = halved(size)
        return size


def _few(samples: Planes, count: int, size: Size) -> Planes:
    return resized_stack(samples.at(evenly(np.arange(len(samples.y)), count)), size)


def _on_floor(
    surveyed: Model,
    samples_at: Callable[[Size], Planes],
    floor: Floor,
    sign: int,
    size: Size,
    local_light: bool,
) -> Model:
    model = surveyed.at_size(size)
    if floor != "surveyed":
        model = with_floor(model, floor_of(floor, sign, model, samples_at(size)))
    if local_light:
        model = replace(
            model, backgrounds=model.backgrounds.at(np.s_[:1]), flicker=model.flicker // 255 * 255
        )
    return model


def _contrast_on(
    floored: Callable[..., Model],
    samples: Planes,
    floor: Floor,
    sign: int,
    size: Size,
    local_light: bool,
    width: int,
) -> Contrast:
    model, few = floored(floor, sign, size, local_light), _few(samples, 8, size)
    background = model.backgrounds.at(0)
    if local_light:
        few = stacked([in_local_light(few.at(index), background, sign) for index in range(len(few.y))])
    return estimate_contrast(few, background, watched(model.arenas), sign, width)
