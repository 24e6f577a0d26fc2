"""A trial of the model on a few moments: does it know what moves here, and when and where should it look?"""

from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import iou
from tracking.core.machine import usable_cores
from tracking.core.progress import Progress
from tracking.core.scene import Scene
from tracking.detection.background.detector import detect_frame
from tracking.detection.catalogue import Inputs
from tracking.detection.neural.asking import MOST_THREADS, merged
from tracking.detection.neural.boxes import Boxes
from tracking.detection.neural.classes import tracked_labels
from tracking.detection.neural.moments import Moment, fast_step, liveliest, recognised_share
from tracking.detection.neural.network import Network, network_of
from tracking.detection.neural.plan import Plan, Use, with_record
from tracking.detection.neural.windows import candidate_windows, look_through
from tracking.imaging.regions import arena_map, frame_span
from tracking.video.colour import to_rgb


@dataclass(frozen=True)
class _Trial:
    longest_stride_s: float = 0.11
    """Also the time between a pair's frames. Longer saves time, and loses who is who in crowds."""
    sparse_stride_s: float = 0.3
    """Where blobs lead. Longer saves time, and leaves fast vehicles without a class."""
    longest_step: float = 0.35
    """How far a box may move between two asks, as a share of its width or height."""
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


def survey(inputs: Inputs, progress: Progress) -> Scene:
    """A scene that holds a `Plan`. It goes on from `inputs.background`; without one, the camera moves."""
    assert inputs.model is not None
    network, background = network_of(inputs.model), inputs.background
    is_forced = background is None or inputs.source != "auto"
    labels = tracked_labels(network.classes, inputs.classes, network.name, is_forced)
    scene = background or _moving_scene(inputs)
    lag = max(1, int(_TRIAL.longest_stride_s * scene.fps))
    moments = liveliest(inputs, scene, lag)
    progress("model", 0.3)
    with ThreadPoolExecutor(min(usable_cores(), MOST_THREADS)) as pool:
        looks = _Looks(
            moments, candidate_windows((scene.width, scene.height), network.size), network, labels, pool
        )
        step = fast_step(looks.movers([0]), looks.later_boxes()) / lag
        stride = int(np.clip(_TRIAL.longest_step / max(step, 1e-3), 1, lag))
        affordable = _TRIAL.most_windows if inputs.source != "auto" else int(_TRIAL.budget * stride)
        chosen = _best_windows(looks, affordable)
        found = looks.movers(chosen)
    use = _use(inputs, found, moments)
    if use == "blobs lead":
        stride = max(stride, int(_TRIAL.sparse_stride_s * scene.fps))
    progress("model", 1.0)
    plan = Plan(looks.windows[chosen], labels, stride, use)
    record = {
        "name": network.name,
        "sha256": inputs.model.digest,
        "use": use,
        "recognised": round(recognised_share(found, moments), 3),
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


class _Looks:
    """The network's answers for the moments. It is asked about a window when that is first wanted."""

    def __init__(
        self, moments: Sequence[Moment], windows: Ints, network: Network, labels: Ints, pool: Executor
    ) -> None:
        self.moments, self.windows = moments, windows
        self._network, self._labels, self._pool = network, labels, pool
        self._answers: dict[int, list[Boxes]] = {}

    def movers(self, chosen: Sequence[int]) -> list[Floats]:
        """For each moment, the sure and moving boxes that some windows show together."""
        for index in set(chosen) - set(self._answers):
            self._answers[index] = list(
                self._pool.map(partial(self._look, self.windows[index]), self.moments)
            )
        return [
            moment.sure_movers(
                merged([self._answers[index][at] for index in chosen], self._network, self._labels)
            )
            for at, moment in enumerate(self.moments)
        ]

    def later_boxes(self) -> list[Floats]:
        """All boxes in each moment's second frame."""
        turned = (moment._replace(frame=moment.later) for moment in self.moments)
        answers = self._pool.map(partial(self._look, self.windows[0]), turned)
        return [merged([each], self._network, self._labels).box for each in answers]

    def _look(self, window: Ints, moment: Moment) -> Boxes:
        if not moment.change_in(window).any():
            return Boxes.joined([])
        return look_through(window, to_rgb(moment.frame), self._network)


def _best_windows(looks: _Looks, affordable: int) -> list[int]:
    """The whole picture, and one after the other the crops that add the most to what is found."""
    chosen, moments = [0], looks.moments
    while len(chosen) < _TRIAL.most_windows:
        found, is_affordable = looks.movers(chosen), len(chosen) < affordable
        share, objects = recognised_share(found, moments), sum(map(len, found))
        hopeful = [
            index
            for index, window in enumerate(looks.windows)
            if index not in chosen
            and (
                is_affordable
                or recognised_share([np.vstack([own, window]) for own in found], moments)
                >= share + _TRIAL.recognised_gain
            )
        ]
        trials = [looks.movers([*chosen, index]) for index in hopeful]
        shares, counts = (
            [recognised_share(each, moments) for each in trials],
            [sum(map(len, each)) for each in trials],
        )
        if max(shares, default=0) >= share + _TRIAL.recognised_gain:
            chosen.append(hopeful[np.argmax(shares)])
        elif is_affordable and max(counts, default=0) > (1 + _TRIAL.count_gain) * objects + 1:
            # A few moments show only some of the places where objects go, so a wider crop counts for more.
            chosen.append(hopeful[np.argmax(np.subtract(counts, objects) * looks.windows[hopeful, 2])])
        else:
            break
    return chosen


def _use(inputs: Inputs, found: Sequence[Floats], moments: Sequence[Moment]) -> Use:
    """Blobs lead where they outline the objects one by one, or where the model misses most of what moves."""
    background, view = inputs.background, inputs.view
    if inputs.source == "model" or background is None or background.camera_moves:
        return "boxes alone"
    blobs = [detect_frame(moment.frame, background, inputs.options).box for moment in moments]
    recognised = recognised_share(found, moments)
    if np.median([*map(Moment.share_in, moments, found)] or [0]) < _TRIAL.least_recognised:
        # What shows only now and then is a car on a quiet road, or in an arena the keeper's hand.
        may_help = recognised >= _TRIAL.least_recognised or not any(map(len, blobs))
        is_wanted = inputs.source == "fused" or inputs.classes
        return (
            "blobs lead" if is_wanted or (may_help and not (view.objects or view.arenas)) else "blobs alone"
        )
    pairs = zip(found, blobs, strict=True)
    overlaps = np.concatenate([iou(own[:, None], other).max(axis=1, initial=0) for own, other in pairs])
    agreement, exactness = (
        float(np.mean(overlaps >= least)) for least in (_TRIAL.same_iou, _TRIAL.exact_iou)
    )
    if exactness >= _TRIAL.least_exact or recognised < min(agreement, _TRIAL.enough_recognised):
        return "blobs lead"
    return "boxes lead" if inputs.source == "fused" or agreement >= _TRIAL.least_agreement else "boxes alone"


def _moving_scene(inputs: Inputs) -> Scene:
    footage, view = inputs.footage, inputs.view
    size = footage.width, footage.height
    span, arenas = frame_span(footage.timeline, view), arena_map(view, size, size)
    return Scene(*size, footage.timeline, *span, view.objects, arenas=arenas, camera_moves=True)
