"""The working size: as small as the objects allow. Halving quarters the work, and halves the noise."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tracking.core.errors import InputError
from tracking.core.view import View
from tracking.detection.background.survey.flicker import sway_thresholds
from tracking.detection.background.survey.learning import first_model, sight, sized
from tracking.detection.background.survey.sampling import Samples, most_typical, read_samples, spread, steady
from tracking.detection.background.survey.sizes import typical_thickness
from tracking.detection.settings import DetectorSettings
from tracking.imaging.median import median
from tracking.imaging.planes import Planes, Size, empty_stack, fitted, halved
from tracking.imaging.regions import arena_map, frame_span
from tracking.video.footage import Footage

_SAMPLES = 64
_TRIAL_SAMPLES = 11
_MOST_SAMPLE_PIXELS = 140_000_000
_FIRST_PIXELS = 1_400_000
_LEAST_SIDE = 160
_LEAST_SIZE = 17
_LEAST_THICKNESS = 3.5
_LEAST_AREA = 6
"""In working pixels: of a typical object, of its body, and of the least blob."""


def samples_at_working_size(
    footage: Footage, view: View, options: DetectorSettings, report: Callable[[float], None]
) -> Samples:
    """A large picture is first read at a part of its size, and again only if its objects prove too small."""
    first, last = frame_span(footage.timeline, view)
    display = footage.width, footage.height
    sizes = [(max(2, footage.width // 2 * 2), max(2, footage.height // 2 * 2))]
    while sizes[-1][0] * sizes[-1][1] > _FIRST_PIXELS:
        sizes.append(halved(sizes[-1]))
    while True:
        size = sizes.pop()
        count = int(np.clip(_MOST_SAMPLE_PIXELS // (size[0] * size[1]), 5, _SAMPLES))
        numbers, pictures = read_samples(footage, spread(footage, first, last, count), size, report)
        if not len(numbers):
            raise InputError(f"No frame of {footage.name} from {first:,} to {last:,} can be read.")
        room = _room_to_shrink(pictures, view, display, options)
        if room >= 0.75 or not sizes:
            break
        del pictures
    while room >= 2 and min(halved(size)) >= _LEAST_SIDE:
        size, room = halved(size), room / 2
    return Samples(numbers, _shrunk(pictures, size))


def _room_to_shrink(pictures: Planes, view: View, display: Size, options: DetectorSettings) -> float:
    """By how much the objects could shrink and still show their shape. 0 if none is seen."""
    count = len(pictures.y)
    few = pictures.at(np.linspace(0, count - 1, min(count, _TRIAL_SAMPLES)).astype(int))
    steady(few, most_typical(few)[0])
    options = options.scaled(few.size[0] / display[0])
    model = first_model(few, median(few), arena_map(view, display, few.size), options)
    model = replace(model, flicker=sway_thresholds(model, few))
    sightings = sight(model, few)
    model = sized(model, few, sightings, options)
    thickness = typical_thickness(few, model.backgrounds.at(0), sightings)
    room = min(model.object_size / _LEAST_SIZE, np.sqrt(max(model.least_area, _LEAST_AREA) / _LEAST_AREA))
    return min(room, thickness / _LEAST_THICKNESS)


def _shrunk(pictures: Planes, size: Size) -> Planes:
    if size == pictures.size:
        return pictures
    small = empty_stack(len(pictures.y), size)
    for index in range(len(small.y)):
        small.put(index, fitted(pictures.at(index), size))
    return small
