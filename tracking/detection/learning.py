"""From steadied samples to the detector's model. Each step uses the detector that the earlier ones give."""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Bytes
from tracking.detection.blobs import Blobs
from tracking.detection.contrast import estimate_contrast, weighted_median
from tracking.detection.detector import Detector
from tracking.detection.flicker import flicker_thresholds
from tracking.detection.model import Model
from tracking.detection.motionless import without_motionless
from tracking.detection.occluders import occluder_depth
from tracking.detection.planes import Planes, stacked
from tracking.detection.regions import watched
from tracking.detection.resting import uncovered
from tracking.detection.settings import DetectorSettings
from tracking.detection.shadows import learn_shadow

LEAST = 0.06
_FEW = 16
_MOST_ROUNDS = 4


def first_model(samples: Planes, background: Planes, arenas: Bytes, options: DetectorSettings) -> Model:
    """Thresholds and sizes, from a few of the samples. The options' lengths are in working pixels."""
    few = samples.at(np.s_[:: max(1, len(samples.y) // _FEW)])
    contrast = estimate_contrast(few, background, watched(arenas))
    if options.threshold:
        contrast = contrast._replace(threshold=options.threshold)
    calm = np.zeros((3, *arenas.shape), np.uint8)
    model = Model(stacked([background]), arenas, contrast, 16, 6, calm, calm[0])
    return _sized(model, sight(model, few), options)


def full_model(
    model: Model, samples: Planes, counts: dict[int, int | None], options: DetectorSettings
) -> Model:
    """Clear the background of resting objects; then learn flicker, shadows and occluders against it."""
    sightings = sight(model, samples)
    for _ in range(_MOST_ROUNDS):
        cleared = uncovered(model.backgrounds.at(0), samples, sightings, model.object_size)
        cleared = cleared or without_motionless(model, samples, sightings, counts)
        if cleared is None:
            break
        model = first_model(samples, cleared, model.arenas, options)
        sightings = sight(model, samples)
    background, threshold = model.backgrounds.at(0), model.contrast.threshold
    model = replace(
        model,
        flicker=flicker_thresholds(samples, background, threshold, model.object_size),
        shadow=learn_shadow(samples, background, sightings) if options.remove_shadows else None,
    )
    sightings = sight(model, samples)
    model = _sized(model, sightings, options)
    if not options.find_occluders:
        return model
    masks = np.stack([blobs.mask(model.size) for blobs in sightings])
    return replace(model, occluder_depth=occluder_depth(masks, background, threshold, model.object_size))


def sight(model: Model, samples: Planes) -> list[Blobs]:
    """The blobs of each sample."""
    detector = Detector(model)
    return [detector.blobs(samples.at(index), detector.look(0)) for index in range(len(samples.y))]


def _sized(model: Model, sightings: list[Blobs], options: DetectorSettings) -> Model:
    """A typical blob holds the median foreground pixel of its sample: specks and a passing hand do not."""
    areas = [blobs.area for blobs in sightings if len(blobs.area)]
    size = options.object_size_px or model.object_size
    if areas and not options.object_size_px:
        typical = np.array([weighted_median(each, each**0.5) for each in areas])
        size = weighted_median(typical, np.sqrt([each.sum() for each in areas])) ** 0.5
    least_area = max(4, LEAST * size**2) if options.min_area_px is None else options.min_area_px
    return replace(model, object_size=size, least_area=least_area)
