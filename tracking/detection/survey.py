"""The survey: sample the footage, and learn from the samples all that detection needs."""

from dataclasses import replace

import numpy as np

from tracking.core.frames import Frame
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.core.view import View
from tracking.detection.blobs import Blobs
from tracking.detection.contrast import estimate_contrast, weighted_median
from tracking.detection.detector import Detector
from tracking.detection.light import relit
from tracking.detection.medoid import medoid
from tracking.detection.model import Model
from tracking.detection.occluders import occluder_depth
from tracking.detection.planes import Planes, Size, fitted, halved, stacked
from tracking.detection.regions import arena_map, frame_span, watched
from tracking.detection.resting import uncovered
from tracking.detection.settings import DetectorSettings
from tracking.video.colour import to_rgb
from tracking.video.footage import Footage


def survey(
    footage: Footage, view: View, options: DetectorSettings, progress: Progress, *, for_boxes: bool = False
) -> Scene:
    first, last = frame_span(footage.timeline, view)
    display = footage.width, footage.height
    size = display[0] // 2 * 2, display[1] // 2 * 2
    while size[0] * size[1] > 2.2e6:
        size = halved(size)
    pictures = []
    for frame in footage.sample(np.linspace(first, last, 64).round().astype(int)):
        pictures.append(fitted(frame, size))
        progress("survey", len(pictures) / 65)
    rough = medoid(stacked(pictures))
    pictures = [relit(picture, rough, (6, 5)) for picture in pictures]
    samples = stacked(pictures)
    model = _learn(samples, medoid(samples), arena_map(view, display, size), options)
    while model.object_size > 48:
        size = halved(size)
        samples = stacked([fitted(picture, size) for picture in pictures])
        model = _learn(samples, medoid(samples), arena_map(view, display, size), options)
    for _ in range(3):
        mended = uncovered(model.backgrounds.at(0), samples, _sight(model, samples), model.object_size)
        if mended is None:
            break
        model = _learn(samples, mended, model.arenas, options)
    if options.find_occluders:
        depth = occluder_depth(_sight(model, samples), model.arenas.shape, model.object_size)
        model = replace(model, occluder_depth=depth)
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
    height, width = scene.model["flicker"].shape
    return width, height


def _learn(samples: Planes, background: Planes, arenas: np.ndarray, options: DetectorSettings) -> Model:
    few = samples.at(np.s_[::3])
    contrast = estimate_contrast(few, background, watched(arenas))
    nothing = np.zeros_like(arenas)
    model = Model(stacked([background]), arenas, contrast, 20, 6, nothing, nothing)
    areas = [blobs.area for blobs in _sight(model, few) if len(blobs.area)]
    if not areas:
        return model
    area = weighted_median(
        np.array([weighted_median(a, a) for a in areas]), np.sqrt([a.sum() for a in areas])
    )
    return replace(model, object_size=area**0.5, least_area=0.08 * area)


def _sight(model: Model, samples: Planes) -> list[Blobs]:
    detector = Detector(model)
    return [
        detector.blobs(samples.at(index), detector.background, detector.sensitivity)
        for index in range(len(samples.y))
    ]
