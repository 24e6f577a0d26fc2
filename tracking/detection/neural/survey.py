"""A trial of the model on a few moments: does it know what moves here, and when and where should it look?"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import centres, iou
from tracking.core.frames import Frame
from tracking.core.machine import usable_cores
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.detection.background.detector import detect_frame
from tracking.detection.background.survey.sampling import spread
from tracking.detection.catalogue import Inputs
from tracking.detection.neural.asking import MOST_THREADS, merged
from tracking.detection.neural.boxes import Boxes
from tracking.detection.neural.change import changed, thumbnail, within
from tracking.detection.neural.classes import tracked_labels
from tracking.detection.neural.network import Network, network_of
from tracking.detection.neural.plan import Plan, Use, with_record
from tracking.detection.neural.windows import candidate_windows, look_through
from tracking.imaging.regions import arena_map, frame_span
from tracking.solvers.assignment import assign
from tracking.video.colour import to_rgb


@dataclass(frozen=True)
class _Trial:
    candidates: int = 20
    moments: int = 6
    """Of so many pairs of frames, the network sees those with the most change. More cost time."""
    longest_stride_s: float = 0.11
    """Also the time between a pair's frames. Longer saves time, and loses who is who in crowds."""
    sparse_stride_s: float = 0.3
    """Where blobs lead. Longer saves time, and leaves fast vehicles without a class."""
    longest_step: float = 0.35
    """How far a box may move between two asks, as a share of its width or height."""
    sure: float = 0.65
    """The probability from which a box counts in the trial."""
    moving: float = 0.04
    """The share of a box's pixels that change if its object moves."""
    least_recognised: float = 0.15
    """The share of all change that lies in sure boxes, if the model is of use. Less admits chance boxes."""
    enough_recognised: float = 0.3
    """Below this, sound blobs lead. Shadows and leaves change too, so it is seldom near 1."""
    recognised_gain: float = 0.15
    """What a crop must add to that share, to be worth one more run of the network at any cost."""
    count_gain: float = 0.15
    """What it must add to the number of objects found, as a share, to be worth it within the budget."""
    budget: float = 0.7
    """Runs of the network for each frame of video, unless the user chose the source."""
    most_windows: int = 4
    same_iou: float = 0.4
    """From here a box has a blob of its own."""
    least_agreement: float = 0.5
    """The share of boxes that have one, if blobs are of use."""
    exact_iou: float = 0.7
    least_exact: float = 0.65
    """Blobs lead if this share of the boxes has one that fits so well: they are then the steadier source."""


_TRIAL = _Trial()


class _Moment(NamedTuple):
    frame: Frame
    later: Frame
    change: Bools
    """In a thumbnail, and only where the user lets things be detected."""


def survey(inputs: Inputs, progress: Progress) -> Scene:
    """A scene that holds a `Plan`. It goes on from `inputs.background`; without one, the camera moves."""
    assert inputs.model is not None
    network, background = network_of(inputs.model), inputs.background
    is_forced = background is None or inputs.source != "auto"
    labels = tracked_labels(network.classes, inputs.classes, network.name, is_forced)
    scene = background or _moving_scene(inputs)
    lag = max(1, int(_TRIAL.longest_stride_s * scene.fps))
    moments = _liveliest(inputs, scene, lag)
    windows = candidate_windows((scene.width, scene.height), network.size)
    progress("model", 0.3)
    with ThreadPoolExecutor(min(usable_cores(), MOST_THREADS)) as pool:
        laters = pool.map(lambda each: look_through(windows[0], to_rgb(each.later), network), moments)
        looks = list(pool.map(partial(_looks, windows=windows, network=network), moments))

    def movers(chosen: Sequence[int]) -> list[Floats]:
        found = (merged([look[index] for index in chosen], network, labels) for look in looks)
        return [_sure_movers(boxes, moment) for boxes, moment in zip(found, moments, strict=True)]

    speed = _speed(movers([0]), [merged([each], network, labels).box for each in laters]) / lag
    stride = int(np.clip(_TRIAL.longest_step / max(speed, 1e-3), 1, lag))
    affordable = _TRIAL.most_windows if inputs.source != "auto" else int(_TRIAL.budget * stride)
    chosen = _best_windows(movers, moments, len(windows), affordable)
    recognised = _recognised(found := movers(chosen), moments)
    use = _use(inputs, recognised, _best_overlaps(found, moments, inputs))
    if use == "blobs lead":
        stride = max(stride, int(_TRIAL.sparse_stride_s * scene.fps))
    progress("model", 1.0)
    plan = Plan(windows[chosen], labels, stride, use)
    record = {
        "name": network.name,
        "sha256": inputs.model.digest,
        "use": use,
        "recognised": round(recognised, 3),
    }
    planned = Scene(
        *(scene.width, scene.height, scene.timeline, scene.first_frame, scene.last_frame, scene.objects),
        picture=scene.picture if background or not moments else to_rgb(moments[0].frame),
        arenas=scene.arenas,
        model=plan.to_arrays(),
        camera_moves=scene.camera_moves,
    )
    asking = {"stride": stride, "windows": plan.windows.tolist()} if plan.needs_boxes else {}
    return with_record(planned, record | asking)


def _use(inputs: Inputs, recognised: float, overlaps: Floats) -> Use:
    """Blobs lead where they outline the objects one by one, or where the model misses most of what moves."""
    if inputs.source == "model" or inputs.background is None or inputs.background.camera_moves:
        return "boxes alone"
    if recognised < _TRIAL.least_recognised:
        return "blobs lead" if inputs.source == "fused" or inputs.classes else "blobs alone"
    agreement, exactness = (np.mean(overlaps >= least) for least in (_TRIAL.same_iou, _TRIAL.exact_iou))
    if exactness >= _TRIAL.least_exact or recognised < min(agreement, _TRIAL.enough_recognised):
        return "blobs lead"
    return "boxes lead" if inputs.source == "fused" or agreement >= _TRIAL.least_agreement else "boxes alone"


def _best_windows(
    movers: Callable[[Sequence[int]], list[Floats]], moments: Sequence[_Moment], count: int, affordable: int
) -> list[int]:
    """The whole picture, and one after the other the crops that add the most to what is found."""
    chosen = [0]
    while len(chosen) < _TRIAL.most_windows:
        trials = [movers(sorted({*chosen, index})) for index in range(count)]
        shares = np.array([_recognised(found, moments) for found in trials])
        objects = np.array([sum(map(len, found)) for found in trials])
        if shares.max() >= shares[0] + _TRIAL.recognised_gain:
            chosen.append(int(shares.argmax()))
        elif len(chosen) < affordable and objects.max() > (1 + _TRIAL.count_gain) * objects[0] + 1:
            chosen.append(int(objects.argmax()))
        else:
            break
    return chosen


def _moving_scene(inputs: Inputs) -> Scene:
    footage, view = inputs.footage, inputs.view
    size = footage.width, footage.height
    span, arenas = frame_span(footage.timeline, view), arena_map(view, size, size)
    return Scene(*size, footage.timeline, *span, view.objects, arenas=arenas, camera_moves=True)


def _liveliest(inputs: Inputs, scene: Scene, lag: int) -> list[_Moment]:
    """The pairs of frames `lag` apart, among some that are spread over the video, that differ most."""
    last = max(scene.last_frame - lag, scene.first_frame)
    firsts = spread(inputs.footage, scene.first_frame, last, _TRIAL.candidates)

    def moments() -> Iterator[_Moment]:
        waiting: dict[int, Frame] = {}
        for later in inputs.footage.sample(np.r_[firsts, np.minimum(firsts + lag, scene.last_frame)]):
            if (frame := waiting.pop(later.number - lag, None)) is not None:
                change = changed(thumbnail(frame.y), thumbnail(later.y))
                watched = arena_map(inputs.view, (scene.width, scene.height), change.shape[::-1]) > 0
                yield _Moment(frame, later, change & watched)
            if later.number in firsts:
                waiting[later.number] = later

    return heapq.nlargest(_TRIAL.moments, moments(), key=lambda moment: np.count_nonzero(moment.change))


def _looks(moment: _Moment, windows: Ints, network: Network) -> list[Boxes]:
    """The network's candidates in each window. A crop in which nothing changes is passed over."""
    rgb = to_rgb(moment.frame)
    return [
        look_through(window, rgb, network)
        if index == 0 or within(moment.change, window, rgb.shape[1]).any()
        else Boxes.joined([])
        for index, window in enumerate(windows)
    ]


def _sure_movers(found: Boxes, moment: _Moment) -> Floats:
    boxes = found.box[found.probability >= _TRIAL.sure]
    change = [within(moment.change, box, moment.frame.y.shape[1]).mean() for box in boxes]
    return boxes[np.array(change) >= _TRIAL.moving]


def _recognised(found: Sequence[Floats], moments: Sequence[_Moment]) -> float:
    """The share of the changed pixels that lie in the boxes. Each moment counts by the root of its change."""
    shares, weights = [], []
    for boxes, moment in zip(found, moments, strict=True):
        left, total = moment.change.copy(), np.count_nonzero(moment.change)
        for box in boxes:
            within(left, box, moment.frame.y.shape[1])[:] = False
        shares.append(1 - np.count_nonzero(left) / max(total, 1))
        weights.append(total**0.5)
    return float(np.average(shares, weights=weights)) if any(weights) else 0.0


def _best_overlaps(found: Sequence[Floats], moments: Sequence[_Moment], inputs: Inputs) -> Floats:
    """Each box's largest IoU with a blob."""
    if inputs.background is None or not any(map(len, found)):
        return np.zeros(1)
    blobs = (detect_frame(moment.frame, inputs.background, inputs.options).box for moment in moments)
    best = [iou(own[:, None], other).max(axis=1, initial=0) for own, other in zip(found, blobs, strict=True)]
    return np.concatenate(best)


def _speed(found: Sequence[Floats], laters: Sequence[Floats]) -> float:
    """How far the faster boxes move from one frame of a pair to the other, in their own widths or heights."""
    steps = [np.zeros(0)]
    for boxes, later in zip(found, laters, strict=True):
        step = np.ones(len(boxes))
        a, b = assign(-iou(boxes[:, None], later))
        step[a] = np.abs((centres(later[b]) - centres(boxes[a])) / boxes[a, 2:]).max(axis=1, initial=0)
        steps.append(step)
    return float(np.quantile(every, 0.75)) if len(every := np.concatenate(steps)) else 0.0
