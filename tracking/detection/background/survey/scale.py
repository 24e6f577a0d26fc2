"""The working size: as small as the objects allow. Halving quarters the work, and halves the noise."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tracking.core.arrays import Ints, evenly
from tracking.core.errors import InputError
from tracking.core.picture_size import halved
from tracking.core.view import View
from tracking.detection.background.survey.flicker import sway_thresholds
from tracking.detection.background.survey.learning import first_model, sight, sized
from tracking.detection.background.survey.sampling import (
    Samples,
    most_typical,
    pairs_among,
    read_samples,
    spread,
    steady,
)
from tracking.detection.background.survey.sizes import typical_thickness
from tracking.detection.settings import DetectorSettings
from tracking.imaging.median import median
from tracking.imaging.planes import Planes, Size, resized_stack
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
    footage: Footage, view: View, options: DetectorSettings, others: Ints, report: Callable[[float], None]
) -> tuple[Samples, Samples, Ints]:
    """A large picture is first read at a part of its size, and again only if its objects prove too small.

    Returns the survey's samples; the pictures of `others` and of the trial's pairs; and the frames of
    those pairs, shape (pairs, 2).
    """
    first, last = frame_span(footage.timeline, view)
    display = footage.width, footage.height
    sizes = [(max(2, footage.width // 2 * 2), max(2, footage.height // 2 * 2))]
    while sizes[-1][0] * sizes[-1][1] > _FIRST_PIXELS:
        sizes.append(halved(sizes[-1]))
    while True:
        size = sizes.pop()
        count = int(np.clip(_MOST_SAMPLE_PIXELS // (size[0] * size[1]), 5, _SAMPLES))
        wanted = spread(footage, first, last, count)
        pairs = pairs_among(wanted, footage.timeline.fps, last)
        extra = np.r_[pairs.ravel(), others]
        numbers, pictures = read_samples(footage, np.union1d(wanted, extra), size, report)
        own = np.flatnonzero(np.isin(numbers, wanted))
        if not len(own):
            raise InputError(f"No frame of {footage.name} from {first:,} to {last:,} can be read.")
        room = _room_to_shrink(pictures.at(evenly(own, _TRIAL_SAMPLES)), view, display, options)
        if room >= 0.75 or not sizes:
            break
        del pictures
    while room >= 2 and min(halved(size)) >= _LEAST_SIDE:
        size, room = halved(size), room / 2
    pictures, is_extra = resized_stack(pictures, size), np.isin(numbers, extra)
    kept = evenly(own, max(_SAMPLES // 2, _MOST_SAMPLE_PIXELS // 6 // (size[0] * size[1])))
    return Samples(numbers[kept], pictures.at(kept)), Samples(numbers[is_extra], pictures.at(is_extra)), pairs


def _room_to_shrink(few: Planes, view: View, display: Size, options: DetectorSettings) -> float:
    """By how much the objects could shrink and still show their shape. 0 if none is seen."""
    steady(few, most_typical(few)[0])
    options = options.scaled(few.size[0] / display[0])
    model = first_model(few, median(few), arena_map(view, display, few.size), options)
    model = replace(model, flicker=sway_thresholds(model, few))
    sightings = sight(model, few)
    model = sized(model, few, sightings, options)
    thickness = typical_thickness(few, model.backgrounds.at(0), sightings)
    room = min(model.object_size / _LEAST_SIZE, np.sqrt(max(model.least_area, _LEAST_AREA) / _LEAST_AREA))
    return min(room, thickness / _LEAST_THICKNESS)
