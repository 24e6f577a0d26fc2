"""The moments on which a model is tried, and what its boxes account for in them."""

import heapq
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import centres, iou
from tracking.core.frames import Frame
from tracking.core.machine import in_threads
from tracking.core.scene import Scene
from tracking.detection.background.survey.sampling import spread
from tracking.detection.catalogue import Inputs
from tracking.detection.neural.boxes import Boxes
from tracking.detection.neural.change import changed, thumbnail, within
from tracking.imaging.regions import arena_map
from tracking.solvers.assignment import assign

_CANDIDATES, _MOMENTS = 20, 6
"""Of so many pairs of frames, the network sees those with the most change. More cost time."""
_SURE = 0.65
"""The probability from which a box counts."""
_MOVING = 0.04
"""The share of a box's pixels that change if its object moves."""


class Moment(NamedTuple):
    """Two frames, a little apart."""

    frame: Frame
    later: Frame
    change: Bools
    """In a thumbnail, and only where the user lets things be detected."""

    def change_in(self, box: Floats | Ints) -> Bools:
        """A view of the part of `change` that a box in the picture's pixels covers."""
        return within(self.change, box, self.frame.y.shape[1])

    def sure_movers(self, found: Boxes) -> Floats:
        """The boxes that are likely, and in which something moves."""
        boxes = found.box[found.probability >= _SURE]
        return boxes[np.array([self.change_in(box).mean() for box in boxes]) >= _MOVING]

    def without(self, boxes: Floats) -> "Moment":
        """The moment with only the change that lies in none of the boxes."""
        rest = self._replace(change=self.change.copy())
        for box in boxes:
            rest.change_in(box)[:] = False
        return rest

    def share_in(self, boxes: Floats) -> float:
        """The share of the changed pixels that lie in the boxes."""
        total = np.count_nonzero(self.change)
        return 1 - np.count_nonzero(self.without(boxes).change) / total if total else 0.0


def liveliest(inputs: Inputs, scene: Scene, lag: int) -> list[Moment]:
    """The pairs of frames `lag` apart, among some that are spread over the video, that differ most."""
    last = max(scene.last_frame - lag, scene.first_frame)
    firsts = spread(inputs.footage, scene.first_frame, last, _CANDIDATES)

    def moments(firsts: Ints) -> Iterator[Moment]:
        waiting: dict[int, Frame] = {}
        for later in inputs.footage.sample(np.r_[firsts, np.minimum(firsts + lag, scene.last_frame)]):
            if (frame := waiting.pop(later.number - lag, None)) is not None:
                change = changed(thumbnail(frame.y), thumbnail(later.y))
                watched = arena_map(inputs.view, (scene.width, scene.height), change.shape[::-1]) > 0
                yield Moment(frame, later, change & watched)
            if later.number in firsts:
                waiting[later.number] = later

    best = partial(heapq.nlargest, _MOMENTS, key=lambda moment: np.count_nonzero(moment.change))
    return best(chain(*in_threads(lambda half: best(moments(half)), np.array_split(firsts, 2))))


def recognised_share(found: Sequence[Floats], moments: Sequence[Moment]) -> float:
    """The share of the change that lies in each moment's boxes. A moment counts by the root of its change."""
    weights = [np.count_nonzero(moment.change) ** 0.5 for moment in moments]
    shares = list(map(Moment.share_in, moments, found))
    return float(np.average(shares, weights=weights)) if any(weights) else 0.0


def fast_step(found: Sequence[Floats], laters: Sequence[Floats]) -> float:
    """How far the faster boxes move from one frame of a pair to the other, in their own widths or heights."""
    steps = [np.zeros(0)]
    for boxes, later in zip(found, laters, strict=True):
        step = np.ones(len(boxes))
        a, b = assign(-iou(boxes[:, None], later))
        step[a] = np.abs((centres(later[b]) - centres(boxes[a])) / boxes[a, 2:]).max(axis=1, initial=0)
        steps.append(step)
    return float(np.quantile(every, 0.75)) if len(every := np.concatenate(steps)) else 0.0
