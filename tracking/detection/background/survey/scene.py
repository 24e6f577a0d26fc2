"""The survey: sample the footage, and learn from the samples all that detection needs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tracking.core.arrays import Bytes
from tracking.core.errors import CameraMoves
from tracking.core.frames import Frame
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.core.trial import Finalist
from tracking.core.view import View
from tracking.detection.background.model import Model
from tracking.detection.background.survey.camera import camera_moves
from tracking.detection.background.survey.grid import in_grid_if_any
from tracking.detection.background.survey.learning import learn, sees_only_noise, unimpressed
from tracking.detection.background.survey.sampling import (
    keys_or_spread,
    most_typical,
    read_samples,
    steady,
)
from tracking.detection.background.survey.scale import samples_at_working_size
from tracking.detection.background.survey.variants import distinct, spans_to_visit, variant_of
from tracking.detection.background.trial.candidates import Candidates
from tracking.detection.background.trial.examples import frames_shown, with_pictures
from tracking.detection.background.trial.pairs import pairs_of
from tracking.detection.background.trial.search import Trial
from tracking.detection.settings import DetectorSettings
from tracking.imaging.planes import Planes, Size, above, fitted, stacked
from tracking.imaging.regions import arena_map, frame_span, watched
from tracking.video.colour import to_rgb
from tracking.video.footage import Footage

_SAMPLES_PER_VARIANT = 11
_CAMERA_MOVES = (
    "The camera moves in {}, so there is no background to tell objects from. Add a model (unbraid models "
    "add), bring boxes from another detector as a detections file, or track a stretch in which the camera "
    "stands still. To go on regardless, set allow_moving_camera."
)


def survey_scene(
    footage: Footage,
    view: View,
    options: DetectorSettings,
    progress: Progress,
    *,
    for_boxes: bool = False,
    empty: Frame | None = None,
) -> Scene:
    """What is known of the footage as a whole. `empty` is a picture of the scene without the objects.

    With `for_boxes` the camera may move, and there is no trial: the blobs only give the boxes their masks.
    """
    report, warnings = _rising(progress), list[str]()
    first, last = frame_span(footage.timeline, view)
    display, shown = (footage.width, footage.height), frames_shown(options.examples, footage)
    (numbers, samples), read, pairs = samples_at_working_size(
        footage, view, options, shown, lambda done: report(0.5 * done)
    )
    if moves := camera_moves(samples, [read.of(pair).y for pair in pairs]):
        if not (for_boxes or options.allow_moving_camera):
            raise CameraMoves(_CAMERA_MOVES.format(footage.name))
        warnings.append("The camera moves, so many blobs will be false.")
    floor = empty and fitted(empty, samples.size)
    steady(samples, floor or most_typical(samples)[0])
    is_alike = most_typical(samples)[1]
    report(0.6)
    model = _learnt(samples.at(is_alike), floor, view, display, options, warnings.append)
    if not moves:
        spans = spans_to_visit(footage.timeline, first, last, numbers, is_alike)
        model = _with_variants(model, footage, spans, lambda done: report(0.7 + 0.1 * done))
    picture, finalists, grid = model.backgrounds.at(0), list[Finalist](), None
    if not (moves or for_boxes) and (compared := pairs_of(pairs, read, picture, _calm(model))):
        counts = list(_counts(view).values())
        trial = Trial(
            Candidates(model, samples, footage.width, options),
            compared,
            sum(filter(None, counts)) if all(counts) else None,
            with_pictures(options.examples, read, display),
        )
        model, finalists = trial.run(options.recipe, warnings.append)
        if finalists[0].recipe.get("floor") == "emptiest":
            picture = model.backgrounds.at(0)
        if view.objects and not view.arenas:
            model, grid = in_grid_if_any(model, samples, view.objects, picture)
    report(1.0)
    return Scene(
        *display,
        footage.timeline,
        first,
        last,
        view.objects,
        object_size_px=None if moves and for_boxes else model.object_size * footage.width / model.size[0],
        picture=to_rgb(Frame(first, 0.0, *picture)),
        arenas=model.arenas,
        occluders=(model.occluder_depth > 0) & (not moves),
        model=model.to_arrays() | {"has_arenas": np.array(bool(view.arenas))},
        warnings=() if for_boxes else tuple(warnings),
        camera_moves=moves,
        trial=tuple(finalists),
        grid=grid.shape if grid else (),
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


def _counts(view: View) -> dict[int, int | None]:
    """How many objects each arena holds, by its number."""
    return {n: arena.objects or view.objects for n, arena in enumerate(view.arenas, 1)} or {1: view.objects}


def _learnt(
    samples: Planes,
    floor: Planes | None,
    view: View,
    display: Size,
    options: DetectorSettings,
    warn: Callable[[str], None],
) -> Model:
    """The survey's own model, which is the trial's first candidate."""
    options = options.scaled(samples.size[0] / display[0])
    model = learn(samples, arena_map(view, display, samples.size), _counts(view), options, floor)
    if not sees_only_noise(model) or options.threshold or options.min_area_px:
        return model
    warn("Only faint specks change, and were taken for noise. If they are objects, set min_area_px.")
    return unimpressed(model, samples, options)


def _calm(model: Model) -> Bytes:
    """255 where movement can be an object's: what is watched, less clocks and bushes."""
    return watched(model.arenas) & ~above(model.flicker[0], 254)


def _with_variants(
    model: Model, footage: Footage, spans: list[tuple[int, int]], report: Callable[[float], None]
) -> Model:
    variants = [model.backgrounds.at(0)]
    for index, span in enumerate(spans):
        report(index / len(spans))
        _, samples = read_samples(footage, keys_or_spread(footage, *span, _SAMPLES_PER_VARIANT), model.size)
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
