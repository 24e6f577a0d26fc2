"""From steadied samples to the detector's model. Each step uses the detector that the earlier ones give."""

from dataclasses import replace

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.core.machine import in_threads
from tracking.detection.background.model import Model
from tracking.detection.background.segment.blobs import Blobs
from tracking.detection.background.segment.evidence import EVEN
from tracking.detection.background.segment.occluders import occluder_depth
from tracking.detection.background.segment.segmenter import Segmenter
from tracking.detection.background.segment.shadows import learn_shadow
from tracking.detection.background.survey.contrast import assumed_contrast, estimate_contrast
from tracking.detection.background.survey.flicker import restless_places, sway_thresholds
from tracking.detection.background.survey.motionless import without_motionless
from tracking.detection.background.survey.resting import uncovered
from tracking.detection.background.survey.sizes import smallest_object, typical_blob
from tracking.detection.settings import DetectorSettings
from tracking.imaging.median import median
from tracking.imaging.planes import Planes, stacked
from tracking.imaging.regions import watched

_LEAST_SHARE = 0.06
_ASSUMED_SIZE = 16
_SPECK_PX = 4
_FEW = 16
_MOST_ROUNDS = 3


def first_model(samples: Planes, background: Planes, arenas: Bytes, options: DetectorSettings) -> Model:
    """Thresholds and sizes, from a few of the samples. The options' lengths are in working pixels."""
    few = samples.at(np.s_[:: max(1, len(samples.y) // _FEW)])
    contrast = estimate_contrast(few, background, watched(arenas))
    if options.threshold:
        contrast = contrast._replace(threshold=options.threshold)
    calm = np.zeros((3, *arenas.shape), np.uint8)
    model = Model(stacked([background]), arenas, contrast, _ASSUMED_SIZE, 6, calm, calm[0])
    return sized(model, few, sight(model, few), options)


def learn(
    samples: Planes,
    arenas: Bytes,
    counts: dict[int, int | None],
    options: DetectorSettings,
    floor: Planes | None,
) -> Model:
    """Learn flicker, shadows and occluders against the given floor, or the median less resting objects."""
    model = first_model(samples, floor or median(samples), arenas, options)
    model, sightings = (model, sight(model, samples)) if floor else _cleared(model, samples, counts, options)
    background = model.backgrounds.at(0)
    model = replace(
        model,
        flicker=sway_thresholds(model, samples),
        shadow=learn_shadow(samples, background, sightings) if options.remove_shadows else None,
    )
    sightings = sight(model, samples)
    restless = restless_places(model, samples, sightings)
    if restless.any():
        model = replace(model, flicker=model.flicker | restless)
        sightings = sight(model, samples)
    model = sized(model, samples, sightings, options)
    return with_occluders(model, sightings) if options.find_occluders else model


def with_occluders(model: Model, sightings: list[Blobs]) -> Model:
    """The model with the posts and signs that these blobs show."""
    background, threshold = model.backgrounds.at(0), model.contrast.threshold
    masks = np.stack([blobs.mask(model.size) for blobs in sightings]) & np.uint8(1)
    return replace(model, occluder_depth=occluder_depth(masks, background, threshold, model.object_size))


def sees_only_noise(model: Model) -> bool:
    """Whether all blobs are faint specks. Those that never pass by may be twice as large."""
    contrast = model.contrast.threshold * (1 + model.clarity / EVEN)
    is_speck = model.object_size < _SPECK_PX * (2 if model.smallest_area == np.inf else 1)
    return bool(model.clarity) and is_speck and contrast < 5 * model.contrast.noise


def unimpressed(model: Model, samples: Planes, options: DetectorSettings) -> Model:
    """The model as if it had seen no blobs."""
    model = replace(model, contrast=assumed_contrast(model.contrast.noise), object_size=_ASSUMED_SIZE)
    return sized(model, samples.at(np.s_[:0]), [], options)


def resized(model: Model, samples: Planes, options: DetectorSettings) -> Model:
    """The model with the sizes of what it finds in these samples, whatever sizes it had."""
    model = replace(
        model, object_size=max(_ASSUMED_SIZE, 2 * model.shaping.opening), least_area=6, clarity=0.0
    )
    found = sight(model, samples, lit=True)
    return _with_sizes(model, found, model.smallest_area, options)


def sight(model: Model, samples: Planes, *, lit: bool = False) -> list[Blobs]:
    """The blobs of each sample against the first background, or with `lit` in the light of any."""
    segmenter = Segmenter(model)

    def blobs_of(index: int) -> Blobs:
        picture = samples.at(index)
        return segmenter.blobs(*(segmenter.lit(picture) if lit else (picture, segmenter.variant(0))))

    return in_threads(blobs_of, range(len(samples.y)))


def _cleared(
    model: Model, samples: Planes, counts: dict[int, int | None], options: DetectorSettings
) -> tuple[Model, list[Blobs]]:
    """The model with no object left in its background, and the blobs that it finds in the samples."""
    sightings = sight(model, samples)

    def adopt(background: Planes | None) -> bool:
        """Whether it differs by enough to look at the samples again."""
        nonlocal model, sightings
        if background is None:
            return False
        changed = cv2.absdiff(background.y, model.backgrounds.y[0]) > model.contrast.threshold
        model = replace(model, backgrounds=stacked([background]))
        if np.count_nonzero(changed) < 0.1 * model.object_size**2:
            return False
        model = first_model(samples, background, model.arenas, options)
        sightings = sight(model, samples)
        return True

    for _ in range(_MOST_ROUNDS):
        if not adopt(uncovered(model.backgrounds.at(0), samples, sightings, model.object_size)):
            break
    adopt(without_motionless(model, samples, sightings, counts))
    return model, sightings


def sized(model: Model, samples: Planes, sightings: list[Blobs], options: DetectorSettings) -> Model:
    """The model with the sizes that these blobs show, unless the options give them."""
    clarity = (typical_blob(sightings) or (0.0, 0.0))[1]
    return _with_sizes(model, sightings, smallest_object(model, samples, sightings, clarity), options)


def _with_sizes(model: Model, sightings: list[Blobs], smallest: float, options: DetectorSettings) -> Model:
    size, clarity = typical_blob(sightings) or (model.object_size, 0.0)
    size = options.object_size_px or size
    least_area = options.min_area_px
    if least_area is None:
        least_area = max(4, min(_LEAST_SHARE * size**2, smallest / 3))
    return replace(model, object_size=size, least_area=least_area, smallest_area=smallest, clarity=clarity)
