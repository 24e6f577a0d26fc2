"""Other estimates of the empty scene than the median, which holds whatever rests for half of the time."""

from dataclasses import replace

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.detection.background.model import Model
from tracking.detection.background.survey.learning import sight
from tracking.detection.background.survey.resting import uncovered
from tracking.detection.background.survey.variants import blend
from tracking.detection.settings import Floor
from tracking.imaging.lighting import relit, widest_object
from tracking.imaging.median import ranked
from tracking.imaging.planes import Planes, above, dilated, square, stacked


def floor_of(floor: Floor, sign: int, model: Model, samples: Planes) -> Planes:
    """The named floor, under objects that are darker than it (`sign` -1), lighter (1) or either (0)."""
    median = model.backgrounds.at(0)
    if floor == "emptiest":
        return _emptiest(model, samples)
    # Objects only ever darken the floor, or only lighten it, so it shows at the far end of the samples.
    spared = len(samples.y) // 10
    luma = ranked(samples.y, spared if sign > 0 else len(samples.y) - 1 - spared)
    if floor != "quantile":
        operation = cv2.MORPH_OPEN if sign > 0 else cv2.MORPH_CLOSE
        closed = np.asarray(cv2.morphologyEx(luma, operation, square(widest_object(model.size))), np.uint8)
        luma = closed if floor == "closed" else np.where(_spots(cv2.absdiff(closed, luma)), closed, luma)
    # An extreme lies off the middle of the noise, which would count as contrast everywhere.
    bias = np.median(luma[::4, ::4].astype(int) - median.y[::4, ::4])
    return median._replace(y=np.clip(luma - bias, 0, 255).astype(np.uint8))


def with_floor(model: Model, floor: Planes) -> Model:
    """The model on another floor. Where that differs, all that was learnt against the old one is void."""
    changed = dilated(
        above(cv2.absdiff(floor.y, model.backgrounds.y[0]), model.contrast.threshold), square(5)
    )
    others = (model.backgrounds.at(index) for index in range(1, len(model.backgrounds.y)))
    return replace(
        model,
        backgrounds=stacked([floor, *(blend(changed, relit(floor, each, (1, 1)), each) for each in others)]),
        flicker=model.flicker & ~changed,
        occluder_depth=model.occluder_depth & ~changed,
    )


def _spots(relief: np.ndarray) -> Bytes:
    """255 around what stands out and is compact, as an animal is. Walls and lines are not."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(above(relief, relief.max() / 3))
    is_spot = stats[:, cv2.CC_STAT_AREA] > 0.15 * stats[:, 2:4].max(axis=1) ** 2
    is_spot[np.r_[0, labels[0], labels[-1], labels[:, 0], labels[:, -1]]] = False
    return dilated(is_spot[labels] * np.uint8(255), square(5))


def _emptiest(model: Model, samples: Planes) -> Planes:
    """The sample with the fewest edges, less the objects in it: the floor of a place that is seldom free."""
    edges = [cv2.mean(cv2.morphologyEx(luma, cv2.MORPH_GRADIENT, square(3)))[0] for luma in samples.y]
    seed = samples.at(int(np.argmin(edges))).copy()
    model = replace(model, backgrounds=stacked([seed]), flicker=model.flicker * 0)
    return uncovered(seed, samples, sight(model, samples), model.object_size)
