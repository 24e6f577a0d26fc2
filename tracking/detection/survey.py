"""The survey: sample the footage, and learn from the samples all that detection needs."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from tracking.core.arrays import Bools
from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.core.view import View
from tracking.detection.camera import camera_moves
from tracking.detection.detector import Detector
from tracking.detection.learning import first_model, full_model
from tracking.detection.looks import distinct, spans_to_visit, without_objects
from tracking.detection.medoid import medoid
from tracking.detection.model import Model
from tracking.detection.planes import square, Planes, Size, empty_stack, fitted, halved, stacked
from tracking.detection.regions import arena_map, frame_span
from tracking.detection.resting import presence
from tracking.detection.sampling import most_typical, read_samples, spread, steady
from tracking.detection.settings import DetectorSettings
from tracking.video.colour import to_rgb
from tracking.video.footage import Footage

SAMPLES = 64
_SAMPLES_PER_LOOK = 11
_MOST_SAMPLE_PIXELS = 140_000_000
_FIRST_PIXELS = 1_400_000
LARGEST_OBJECT = 52
_SMALLEST_OBJECT = 14


def survey(
    footage: Footage, view: View, options: DetectorSettings, progress: Progress, *, for_boxes: bool = False
) -> Scene:
    """What is known of the footage as a whole. With `for_boxes`, the camera may move."""
    first, last = frame_span(footage.timeline, view)
    display = footage.width, footage.height
    sizes = [(max(2, display[0] // 2 * 2), max(2, display[1] // 2 * 2))]
    while sizes[-1][0] * sizes[-1][1] > _FIRST_PIXELS:
        sizes.append(halved(sizes[-1]))
    while True:
        size = sizes.pop()
        arenas = arena_map(view, display, size)
        numbers = spread(footage, first, last, min(SAMPLES, _MOST_SAMPLE_PIXELS // arenas.size))
        numbers, samples = read_samples(footage, numbers, size, lambda done: progress("survey", 0.6 * done))
        reference, is_alike = most_typical(samples)
        moves = camera_moves(samples)
        if moves and not (for_boxes or options.allow_moving_camera):
            raise InputError("The camera moves.")
        steady(samples, reference)
        is_alike |= most_typical(samples)[1]
        samples = samples if is_alike.all() else samples.at(is_alike)
        model = first_model(samples, medoid(samples), arenas, options)
        if model.object_size >= _SMALLEST_OBJECT or not sizes:
            break
    while model.object_size > LARGEST_OBJECT and min(size) >= 320:
        size = halved(size)
        samples = stacked([fitted(samples.at(index), size) for index in range(len(samples.y))])
        model = first_model(samples, medoid(samples), arena_map(view, display, size), options)
    counts = {n: arena.objects or view.objects for n, arena in enumerate(view.arenas, 1)} or {1: view.objects}
    model = full_model(model, samples, counts, options)
    return Scene(
        *display,
        footage.timeline,
        first,
        last,
        view.objects,
        model.object_size * display[0] / size[0],
        to_rgb(Frame(0, 0.0, *model.backgrounds.at(0))),
        model.arenas,
        model.occluder_depth > 0,
        model.to_arrays() | {"has_arenas": np.array(bool(view.arenas))},
    )


def working_size(scene: Scene) -> Size:
    """The width and height at which the scene's frames are searched."""
    height, width = scene.model["y"].shape[1:]
    return width, height
