"""Stretches of detections with no doubtful link inside, and the ways in which they could go on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints, rows_by_label
from tracking.core.boxes import areas, shared_areas
from tracking.core.compiled import inner, kernel
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models import motion
from tracking.models.motion import FilterState, FilterStates, MotionNoise
from tracking.solvers.neighbours import overlapping_pairs

TOUCH = 0.2
"""Two boxes touch when they share this much of the smaller one."""
_GATE = 16.0
"""The validation gate, in variances."""
_MOST_GROWTH = 1.6
"""A box whose area changes by a larger factor in one frame has gained or lost something."""
_CORRELATION_S = 0.2
"""Detections closer in time than this err together, so they count as one piece of evidence."""
_SUCCESSORS = 6
_MOST_TRIED = 4_000


@dataclass(frozen=True, eq=False)
class KalmanTracklets:
    """Chains of detections, one per frame, numbered in order of their first frames."""

    label: Ints
    """The chain of each detection, or -1."""
    first_row: Ints
    last_row: Ints
    first_frame: Ints
    last_frame: Ints
    ahead: FilterStates
    """The forward filter at the last detection."""
    behind: FilterStates
    """The backward filter at the first."""

    @classmethod
    def of(cls, label: Ints, detections: Detections, scene: Scene, noise: MotionNoise) -> "KalmanTracklets":
        """The chains that labels from 0 up describe."""
        rows = np.flatnonzero(label >= 0)
        first = rows[np.unique(label[rows], return_index=True)[1]]
        last = rows[::-1][np.unique(label[rows[::-1]], return_index=True)[1]]
        times_s = scene.timeline.time_s(detections.frame).astype(float)
        states = motion.end_states(label, len(first), times_s, detections.box, noise)
        return cls(label, first, last, detections.frame[first], detections.frame[last], *states)

    def __len__(self) -> int:
        return len(self.first_row)

    @cached_property
    def rows(self) -> dict[int, Ints]:
        """Each chain's detections, in order of time."""
        return rows_by_label(self.label)

    @cached_property
    def length(self) -> Ints:
        """How many detections each has."""
        return np.bincount(self.label[self.label >= 0], minlength=len(self))

    @cached_property
    def travel(self) -> Floats:
        """How far each ends from where it began, in lengths of its box."""
        ahead, behind = self.ahead, self.behind
        length = np.max([states[side] for states in (ahead, behind) for side in ("width", "height")], axis=0)
        return np.hypot(ahead["x"] - behind["x"], ahead["y"] - behind["y"]) / length

    def samples(self, fps: float) -> Floats:
        """How many independent observations of its object each holds, shape (tracklets,)."""
        return self.length * min(1, 1 / (_CORRELATION_S * fps))

    def mean(self, values: Floats) -> Floats:
        """A column of the detections, averaged over each chain."""
        return np.bincount(self.label + 1, values, len(self) + 1)[1:] / self.length


def find_tracklets(detections: Detections, scene: Scene, noise: MotionNoise) -> KalmanTracklets:
    """Follow each detection with a Kalman filter for as long as neither has a rival (Perera et al. 2006).

    A blob that a prediction merely touches is a rival too. Otherwise a large blob would swallow a
    small one without a break, and no later stage could see the merge.
    """
    times_s = scene.timeline.time_s(detections.frame).astype(float)
    starts = np.flatnonzero(np.diff(detections.frame, prepend=-1, append=-1))
    boxes = np.ascontiguousarray(detections.box, np.float32)
    label = _follow(
        detections.frame.astype(np.int64), starts, times_s, boxes, detections.is_one_object, noise
    )
    return KalmanTracklets.of(label, detections, scene, noise)


def likely_links(
    ahead: FilterStates, behind: FilterStates, max_gap_s: Floats | float, noise: MotionNoise
) -> tuple[Ints, Floats]:
    """Rows of an end and one of its few likeliest continuations, with their `motion.link_cost`."""
    order = np.argsort(-behind["time_s"], kind="stable")
    start_s = -behind["time_s"][order]
    begin = np.searchsorted(start_s, ahead["time_s"], side="right")
    end = np.minimum(np.searchsorted(start_s, ahead["time_s"] + max_gap_s, side="right"), begin + _MOST_TRIED)
    later, costs = _cheapest(ahead, behind[order], begin, end, noise)
    earlier, rank = np.nonzero(later >= 0)
    return np.c_[earlier, order[later[earlier, rank]]], costs[earlier, rank]


def touching(
    tracklets: KalmanTracklets, scene: Scene, max_gap: int, margin: float = 0
) -> tuple[Ints, Floats]:
    """Rows of an end and a start within `max_gap` frames whose boxes touch, and the share of each that does.

    A `margin` grows the starts by that share of their longer side.
    """
    ahead, start_boxes = tracklets.ahead, motion.predicted_boxes(tracklets.behind, 0)
    start_boxes += margin * start_boxes[:, 2:].max(axis=1, keepdims=True) * np.array([-1, -1, 2, 2])
    end_boxes = motion.predicted_boxes(ahead, 0)
    pairs, shares = [], []
    for gap in range(1, max_gap + 1):
        frame = tracklets.last_frame + gap
        gap_s = scene.timeline.time_s(np.minimum(frame, scene.last_frame)) - ahead["time_s"]
        expected = motion.predicted_boxes(ahead, gap_s)
        a, b = overlapping_pairs(frame, expected, tracklets.first_frame, start_boxes)
        shared = shared_areas(expected[a], start_boxes[b])
        share = shared[:, None] / np.c_[areas(end_boxes[a]), areas(start_boxes[b])]
        enough = share.max(axis=1) >= TOUCH
        pairs.append(np.c_[a, b][enough])
        shares.append(share[enough])
    return np.concatenate(pairs), np.concatenate(shares)


@kernel()
def _follow(
    frame: Ints, starts: Ints, times_s: Floats, boxes: Floats, is_one_object: Bools, noise: MotionNoise
) -> Ints:
    label = np.empty(len(frame), np.int64)
    filters = np.zeros(0, motion.STATE)
    count = 0
    for index in range(len(starts) - 1):
        start, end = starts[index], starts[index + 1]
        if start > 0 and frame[start] > frame[start - 1] + 1:
            filters = filters[:0]
        is_single = is_one_object[start - len(filters) : end]
        source = _sure_links(filters, times_s[start], boxes[start:end], is_single, noise)
        moved = np.zeros(end - start, motion.STATE)
        for place in range(end - start):
            row = start + place
            if source[place] >= 0:
                label[row] = label[start - len(filters) + source[place]]
                moved[place] = filters[source[place]]
                motion.update(moved[place], times_s[row], boxes[row], noise)
            else:
                label[row] = count
                count += 1
                motion.begin(moved[place], times_s[row], boxes[row], noise)
        filters = moved
    return label


@inner()
def _sure_links(
    filters: FilterStates, time_s: float, boxes: Floats, is_single: Bools, noise: MotionNoise
) -> Ints:
    """For each box, the filter that it alone fits and that alone fits it, or -1.

    `is_single` says of each filter, and then of each box, whether it is one whole object.
    """
    source = np.full(len(boxes), -1)
    box_claims, filter_claims = np.zeros(len(boxes), np.int64), np.zeros(len(filters), np.int64)
    xs = boxes[:, 0] + boxes[:, 2] / 2
    order, widest = np.argsort(xs), boxes[:, 2].max()
    xs = xs[order]
    for a in range(len(filters)):
        touching_px = (filters[a].width + widest) / 2
        low, high = motion.in_reach(filters[a], time_s - filters[a].time_s, _GATE, touching_px, xs, noise)
        for b in order[low:high]:
            fits, touches = _compare(filters[a], time_s, boxes[b], noise)
            if fits or (touches and not (is_single[a] and is_single[len(filters) + b])):
                filter_claims[a] += 1
                box_claims[b] += 1
                source[b] = a if fits else -1
    for b in range(len(boxes)):
        if source[b] >= 0 and (box_claims[b] > 1 or filter_claims[source[b]] > 1):
            source[b] = -1
    return source


@inner()
def _compare(state: FilterState, time_s: float, box: Floats, noise: MotionNoise) -> tuple[bool, bool]:
    """Whether a box is inside a filter's gate, and whether it touches its prediction."""
    gap_s = time_s - state.time_s
    x, y, area, own_area = (
        box[0] + box[2] / 2,
        box[1] + box[3] / 2,
        box[2] * box[3],
        state.width * state.height,
    )
    alike = area < _MOST_GROWTH * own_area and own_area < _MOST_GROWTH * area
    fits = alike and motion.miss(state, gap_s, x, y, noise)[0] < _GATE
    across = min((state.width + box[2]) / 2 - abs(state.x + state.vx * gap_s - x), state.width, box[2])
    down = min((state.height + box[3]) / 2 - abs(state.y + state.vy * gap_s - y), state.height, box[3])
    return fits, across > 0 and across * down >= TOUCH * min(area, own_area)


@kernel()
def _cheapest(
    ahead: FilterStates, behind: FilterStates, begin: Ints, end: Ints, noise: MotionNoise
) -> tuple[Ints, Floats]:
    later = np.full((len(ahead), _SUCCESSORS), -1)
    costs = np.full((len(ahead), _SUCCESSORS), np.inf)
    for a in range(len(ahead)):
        state = ahead[a]
        for b in range(begin[a], end[a]):
            other = behind[b]
            if motion.miss(state, -other.time_s - state.time_s, other.x, other.y, noise)[0] < 16 * _GATE:
                cost, worst = motion.link_cost(state, other, noise), costs[a].argmax()
                if cost < costs[a, worst]:
                    later[a, worst], costs[a, worst] = b, cost
    return later, costs
