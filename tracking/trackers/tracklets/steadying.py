"""A detector's boxes jitter, flicker and come in doubles. Steadied first, they form long chains."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from tracking.core.arrays import Floats, Ints, rows_by_label
from tracking.core.boxes import areas, around, centres, iou
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.solvers.flow import min_cost_flow
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.assembly.tracks import slots_of
from tracking.trackers.tracklets.chains import chain_labels, largest_per_row
from tracking.trackers.tracklets.uncrossing import uncrossed

_FLICKER_S = 0.2
_JITTER_S = 0.1
_COURSE_S = 0.5
_LEAST_IOU = 0.3
_GOOD_IOU = 0.55
_SAMPLES = 2000
_SURE_BOX = 2.5
"""What a box of full confidence is worth. A strand's two ends cost as much, so one box alone never pays."""
_COURSE_STEPS = 4
_BLOCK_ROWS = 20_000


def steadied(detections: Detections, scene: Scene) -> tuple[Detections, Ints]:
    """The detections with jitter smoothed, short misses filled and strays left out.

    Also returns the original row of each, or -1 where it was filled in. Exact boxes stay as they are,
    and so do boxes that overlap one in the next or last frame: they are part of its chain.
    """
    stays = ~detections.jitters
    exact, shaky = np.flatnonzero(stays), np.flatnonzero(~stays)
    if not len(shaky):
        return detections, exact
    for step in (-1, 1):
        rows = (
            detections.frame[shaky] + step,
            detections.box[shaky],
            detections.frame[exact],
            detections.box[exact],
        )
        stays[shaky[overlapping_pairs(*rows)[0]]] = True
    kept, shaky = np.flatnonzero(stays), np.flatnonzero(~stays)
    steady, origin = _steadied(detections.select(shaky), scene)
    order = np.argsort(np.r_[detections.frame[kept], steady.frame], kind="stable")
    return Detections.joined([detections.select(kept), steady]), np.r_[kept, np.r_[shaky, -1][origin]][order]


def _steadied(detections: Detections, scene: Scene) -> tuple[Detections, Ints]:
    if not len(detections):
        return detections, np.zeros(0, int)
    detections = _grown_to_overlap(detections)
    longest = int(np.clip(round(_FLICKER_S * scene.fps), 1, 6)) + 1
    bounds = np.unique(np.searchsorted(detections.frame, detections.frame[::_BLOCK_ROWS])).tolist()
    blocks = (detections.select(slice(*span)) for span in pairwise([*bounds, len(detections)]))
    with ThreadPoolExecutor(2) as pool:
        found = pool.map(
            partial(_strands, longest=longest, course=max(round(_COURSE_S * scene.fps), 3)), blocks
        )
        strands = [begin + rows for begin, block in zip(bounds, found, strict=True) for rows in block]
    if not strands:
        return detections.select(slice(0)), np.zeros(0, int)
    slots = slots_of(strands, detections, scene)
    shape = np.c_[centres(slots.box), np.log(np.maximum(slots.box[:, 2:], 1e-3))]
    shape = slots.smoothed(slots.interpolated(shape, slots.seen), _JITTER_S * scene.fps * slots.shakiness)
    order = np.argsort(slots.frame, kind="stable")
    box = around(shape[:, :2], np.exp(shape[:, 2:]))[order]
    nearest = detections.select(slots.row[slots.anchors(slots.seen)[0]][order])
    confidence = np.where(slots.seen[order], nearest.confidence, 0)
    steady = replace(
        nearest,
        frame=slots.frame[order],
        box=box,
        area=nearest.area * areas(box) / areas(nearest.box).clip(1e-9),
        confidence=confidence,
    )
    return steady, slots.row[order]


def _grown_to_overlap(detections: Detections) -> Detections:
    """Thin or darting animals' boxes hardly overlap from frame to frame; squares around them do."""
    middle = centres(detections.box)
    side = float(np.median(detections.box[:, 2:].max(axis=1)))
    rows = np.arange(0, len(detections), len(detections) // _SAMPLES + 1)
    gate = around(middle[rows], np.full(2, 4 * side))
    nexts = np.flatnonzero(np.isin(detections.frame, detections.frame[rows] + 1))
    a, b = overlapping_pairs(detections.frame[rows] + 1, gate, detections.frame[nexts], detections.box[nexts])
    if not len(a):
        return detections
    b = nexts[b]
    starts = np.unique(a, return_index=True)[1]
    overlap = np.maximum.reduceat(iou(detections.box[rows[a]], detections.box[b]), starts)
    if np.median(overlap) > _GOOD_IOU:
        return detections
    step = np.minimum.reduceat(np.linalg.norm(middle[rows[a]] - middle[b], axis=1), starts)
    box = around(middle, np.full(2, max(side, 5 * np.median(step)), np.float32))
    return replace(detections, box=box, area=areas(box))


def _strands(detections: Detections, longest: int, course: int) -> list[Ints]:
    """The rows of boxes that follow each other closely, by a min-cost flow of one unit a strand."""
    count = len(detections)
    earlier, later, cost = _steps(detections, longest)
    way_in, way_out, outside = np.arange(count), count + np.arange(count), np.full(count, 2 * count)
    ends = np.full(2 * count, _SURE_BOX / 2 + 1e-3)
    costs = np.r_[-_SURE_BOX * detections.confidence, cost, ends]
    flows = min_cost_flow(
        np.r_[way_in, way_out[earlier], outside, way_out],
        np.r_[way_out, way_in[later], way_in, outside],
        np.ones(len(costs), int),
        costs,
        np.zeros(2 * count + 1, int),
    )
    used = flows[count : count + len(cost)] > 0
    successor = np.full(count, -1)
    successor[earlier[used]] = later[used]
    successor = uncrossed(successor, detections, course)
    rows = np.flatnonzero(flows[:count])
    return [rows[own] for own in rows_by_label(chain_labels(successor)[rows]).values()]


def _steps(detections: Detections, longest: int) -> tuple[Ints, Ints, Floats]:
    """The pairs that may follow each other, priced by their overlap once a box has kept its course."""
    frame, box = detections.frame, detections.box
    later = np.add.outer(np.arange(1, longest + 1), frame).ravel()
    a, b = overlapping_pairs(later, np.tile(box, (longest, 1)), frame, box)
    a %= len(frame)
    lag = frame[b] - frame[a]
    (way_in, steps_in), (way_on, steps_on) = _courses(box, a[lag == 1], b[lag == 1])
    moved = box[a]
    moved[:, :2] += (way_on[b] - way_in[a]) * (lag / (steps_in[a] + steps_on[b] + 1))[:, None]
    overlap = iou(moved, box[b])
    close = overlap > _LEAST_IOU
    a, b = a[close], b[close]
    resize = np.abs(np.log(box[a, 3] / box[b, 3]))
    return a, b, -1.5 * np.log(overlap[close]) + 2 * resize + 0.5 * (lag[close] - 1)


def _courses(box: Floats, a: Ints, b: Ints) -> list[tuple[Floats, Ints]]:
    """Backwards, then forwards: the way from each box along a few best overlaps, and how many they are."""
    overlap = iou(box[a], box[b])
    best = (
        (overlap > _LEAST_IOU)
        & (overlap == largest_per_row(overlap, a))
        & (overlap == largest_per_row(overlap, b))
    )
    middle = centres(box)
    courses: list[tuple[Floats, Ints]] = []
    for here, there in ((b[best], a[best]), (a[best], b[best])):
        onward, at, steps = np.arange(len(box)), np.arange(len(box)), np.zeros(len(box), int)
        onward[here] = there
        for _ in range(_COURSE_STEPS):
            steps += onward[at] != at
            at = onward[at]
        courses.append((middle[at] - middle, steps))
    return courses
