"""The survey: sample the footage, and learn from the samples all that detection needs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.core.view import View
from tracking.detection.background.model import Model
from tracking.detection.background.survey.camera import camera_moves
from tracking.detection.background.survey.learning import learn
from tracking.detection.background.survey.sampling import most_typical, read_samples, spread, steady
from tracking.detection.background.survey.scale import samples_at_working_size
from tracking.detection.background.survey.standstill import for_a_standstill, stands_still
from tracking.detection.background.survey.variants import distinct, spans_to_visit, variant_of
from tracking.detection.settings import DetectorSettings
from tracking.imaging.planes import stacked
from tracking.imaging.regions import arena_map, frame_span
from tracking.video.colour import to_rgb
from tracking.video.footage import Footage

_SAMPLES_PER_VARIANT = 11


def survey_scene(
    footage: Footage, view: View, options: DetectorSettings, progress: Progress, *, for_boxes: bool = False
) -> Scene:
    """What is known of the footage as a whole. With `for_boxes`, the camera may move."""
    report = _rising(progress)
    first, last = frame_span(footage.timeline, view)
    display = footage.width, footage.height
    numbers, samples = samples_at_working_size(footage, view, options, lambda done: report(0.6 * done))
    moves = camera_moves(samples)
    if moves and not (for_boxes or options.allow_moving_camera):
        raise InputError(
            f"The camera moves in {footage.name}, so there is no background to tell objects from. Bring "
            "boxes from another detector as a detections file, or track a stretch in which the camera "
            "stands still. To go on regardless, set allow_moving_camera."
        )
    steady(samples, most_typical(samples)[0])
    is_alike = most_typical(samples)[1]
    report(0.7)
    scale = samples.size[0] / footage.width
    counts = {n: arena.objects or view.objects for n, arena in enumerate(view.arenas, 1)} or {1: view.objects}
    arenas = arena_map(view, display, samples.size)
    alike = samples if is_alike.all() else samples.at(is_alike)
    model = learn(alike, arenas, counts, options.scaled(scale))
    warnings = ["The camera moves, so many blobs will be false."] if moves else []
    if stands_still(model) and not for_boxes:
        count = sum(number or 0 for number in counts.values())
        model = for_a_standstill(model, alike, count, options.scaled(scale), warnings.append)
    if not moves:
        spans = spans_to_visit(footage.timeline, first, last, numbers, is_alike)
        model = _with_variants(model, footage, spans, lambda done: report(0.8 + 0.2 * done))
    report(1.0)
    return Scene(
        *display,
        footage.timeline,
        first,
        last,
        view.objects,
        object_size_px=None if moves and for_boxes else model.object_size / scale,
        picture=to_rgb(Frame(first, 0.0, *model.backgrounds.at(0))),
        arenas=arenas,
        occluders=(model.occluder_depth > 0) & (not moves),
        model=model.to_arrays() | {"has_arenas": np.array(bool(view.arenas))},
        warnings=() if for_boxes else tuple(warnings),
    )


def estimates(scene: Scene) -> dict[str, float]:
    """What the survey settled on, by the names and in the units of `DetectorSettings`."""
    model = Model.of(scene)
    scale = scene.width / model.size[0]
    return {
        "threshold": model.contrast.threshold,
        "min_area_px": model.least_area * scale**2,
        "object_size_px": model.object_size * scale,
    }


def _with_variants(
    model: Model, footage: Footage, spans: list[tuple[int, int]], report: Callable[[float], None]
) -> Model:
    variants = [model.backgrounds.at(0)]
    for index, span in enumerate(spans):
        report(index / len(spans))
        _, samples = read_samples(footage, spread(footage, *span, _SAMPLES_PER_VARIANT), model.size)
        if (
            len(samples.y) > 2
            and np.median(samples.y[:, ::8, ::8].std(axis=(1, 2))) > 0.1 * variants[0].y.std()
        ):
            steady(samples, variants[0], local_light=False)
            variants.append(variant_of(samples, model, (span[1] - span[0]) / footage.timeline.fps))
    return replace(model, backgrounds=stacked(distinct(variants, model)))


def _rising(progress: Progress) -> Callable[[float], None]:
    """A report that does not fall back when the samples have to be read again."""
    most = 0.0

    def report(done: float) -> None:
        nonlocal most
        most = max(most, done)
        progress("survey", most)

    return report
