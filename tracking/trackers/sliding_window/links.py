"""How likely one detection is to follow another: position, size, time gap and appearance (section 2.2).

The paper compares two bare detections. Here the earlier one also carries a velocity and a mean signature,
handed down when it arrived. They never change afterwards, so the costs stay fixed and the repair exact.
"""

from math import exp, log, log1p, pi, sqrt, tanh
from typing import Any, NamedTuple

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.compiled import inner, kernel
from tracking.models.motion import FilterState, FilterStates, MotionNoise, begin, in_reach, miss, update
from tracking.solvers.dynamic_hungarian import NONE

EDGES = 10
"""A detection's own column, which makes it a false alarm, and its likeliest predecessors."""
NODE = np.dtype(
    [
        ("frame", np.int64),
        ("time_s", np.float64),
        ("box", np.float64, 4),
        ("confidence", np.float64),
        ("signature", np.float32, 36),
        ("has_signature", np.bool_),
        ("cell", np.int64),
        ("entry_cost", np.float64),
        ("exit_cost", np.float64),
        ("at_exit", np.float64),  # From 0 to 1.
        ("is_continued", np.bool_),  # So plainly that it is offered to no detection after a gap.
        ("identity", np.int64),
    ],
    align=True,
)
Node = Any
"""One record of that type."""

_TAILS = 4.0
"""Student's t in place of the paper's Gaussians: blobs jump when they merge, and animals dart."""
_CLUTTER = 0.05
"""The density of unrelated boxes, per squared size of the picture and per squared log of their sides."""
_GATE_SIGMAS, _GATE_SIZES, _JUMP_SIGMAS = 6.0, 2.0, 6.0
_MOST_APPEARANCE_NATS, _APPEARANCE_MEMORY_S = 4.0, 1.0
_GAP_COST_PER_S = 1.0
_EXIT_GAP_COST_PER_S = 4.0
"""What was last seen in a doorway has probably gone through it."""
_PLAIN_GROWTH = 0.2
_TAKEN_LEAD = 4.0


class Likelihoods(NamedTuple):
    """The settings of the same names."""

    noise: MotionNoise
    max_gap_s: float
    miss_rate: float
    same_look: float
    other_look: float


@kernel()
def offers(
    nodes: np.ndarray, motions: FilterStates, oldest: int, first: int, end: int, model: Likelihoods
) -> tuple[Ints, Floats]:
    """For each new node, the columns that its row may take, and their costs by Eq. 5 to 7.

    Each cost is taken less the exit and the entry that it spares, so that those need no slots of their own.
    The columns are chosen before that, or the dear exits in the middle of the picture would win them all.
    """
    size, xs = len(nodes), np.empty(end - first)
    edges, costs = np.full((end - first, EDGES), NONE), np.zeros((end - first, EDGES))
    for new in range(end - first):
        node = nodes[(first + new) % size]
        begin(motions[(first + new) % size], node.time_s, node.box, model.noise)
        edges[new, 0], xs[new] = first + new, motions[(first + new) % size].x
        sure = min(max(node.confidence, 0.05), 0.95)
        costs[new, 0] = log(sure / (1 - sure)) - node.entry_cost - node.exit_cost

    order = np.argsort(xs)
    rising = xs[order]
    now, misfits = nodes[first % size], np.full((end - first, EDGES - 1), np.inf)
    for old in range(first - 1, oldest - 1, -1):
        earlier, ahead = nodes[old % size], motions[old % size]
        gap_s, missed = now.time_s - earlier.time_s, now.frame - earlier.frame - 1
        if missed and gap_s > model.max_gap_s:
            break
        if missed > 1 and earlier.is_continued:
            continue
        least_px = _GATE_SIZES * sqrt(ahead.width * ahead.height)
        low, high = in_reach(ahead, gap_s, _GATE_SIGMAS**2, least_px, rising, model.noise)
        for new in order[low:high]:
            later, found = nodes[(first + new) % size], motions[(first + new) % size]
            distance, variance = miss(ahead, gap_s, found.x, found.y, model.noise)
            if distance < _GATE_SIGMAS**2 or distance * variance < _GATE_SIZES**2:
                cost = _motion_cost(ahead, found, distance, variance, model.noise)
                cost += _gap_cost(earlier, later, model) + _appearance_cost(earlier, later, model)
                spared, worst = earlier.exit_cost + later.entry_cost, np.argmax(misfits[new])
                if cost < min(spared, misfits[new, worst]):
                    edges[new, 1 + worst], costs[new, 1 + worst] = old, cost - spared
                    misfits[new, worst] = cost
    return edges, costs


@kernel()
def hand_down(
    nodes: np.ndarray, motions: FilterStates, taken: Ints, edges: Ints, costs: Floats, noise: MotionNoise
) -> None:
    """Give each new node the motion and signature of its forerunner."""
    size = len(nodes)
    for row in range(len(taken)):
        new, old = edges[row, 0], _forerunner(nodes, taken[row], edges[row], costs[row])
        if old == NONE:
            continue
        earlier, later, ahead, found = (
            nodes[old % size],
            nodes[new % size],
            motions[old % size],
            motions[new % size],
        )
        if old == taken[row] and _growth(ahead, found) < _PLAIN_GROWTH**2:
            earlier.is_continued = True
        gap_s = later.time_s - earlier.time_s
        shaken = MotionNoise(
            sqrt(noise.jitter**2 + _shift(ahead, found)), noise.process, noise.speed, noise.growth
        )
        if miss(ahead, gap_s, found.x, found.y, shaken)[0] > _JUMP_SIGMAS**2:
            found.vx, found.vy = ahead.vx, ahead.vy
        else:
            motions[new % size] = ahead
            update(found, later.time_s, later.box, shaken)
        if earlier.has_signature and later.has_signature:
            for place in range(len(later.signature)):
                later.signature[place] += exp(-gap_s / _APPEARANCE_MEMORY_S) * (
                    earlier.signature[place] - later.signature[place]
                )


@inner()
def _forerunner(nodes: np.ndarray, taken: int, edges: Ints, costs: Floats) -> int:
    """The node whose column a new one took, unless another fits it far better.

    Every track must seem to end in the newest frame, so for now any link that spares an exit is welcome.
    """
    forerunner, least = NONE, np.inf
    for place in range(1, EDGES):
        old = edges[place]
        if old != NONE:
            cost = costs[place] + nodes[old % len(nodes)].exit_cost - _TAKEN_LEAD * (old == taken)
            if cost < least:
                forerunner, least = old, cost
    return forerunner


@inner()
def _motion_cost(
    ahead: FilterState, found: FilterState, distance: float, variance: float, noise: MotionNoise
) -> float:
    """Position and size, as odds against an unrelated box."""
    position = _student_nll(distance * variance, variance + _shift(ahead, found))
    size = _student_nll(_growth(ahead, found), noise.growth**2 + 0.04 * (found.time_s - ahead.time_s))
    return position + size + log(_CLUTTER)


@inner()
def _gap_cost(earlier: Node, later: Node, model: Likelihoods) -> float:
    if later.frame == earlier.frame + 1:
        return -log(1 - model.miss_rate)
    per_s = _GAP_COST_PER_S + _EXIT_GAP_COST_PER_S * earlier.at_exit
    return per_s * (later.time_s - earlier.time_s) - log(model.miss_rate)


@inner()
def _appearance_cost(earlier: Node, later: Node, model: Likelihoods) -> float:
    """The odds of two half-normal distributions, bounded because a box may hold a passer-by too."""
    if not (earlier.has_signature and later.has_signature):
        return 0.0
    squared = 0.0
    for place in range(len(later.signature)):
        squared += (earlier.signature[place] - later.signature[place]) ** 2
    against = squared * (model.same_look**-2 - model.other_look**-2) / 2
    return _MOST_APPEARANCE_NATS * tanh(
        (against - log(model.other_look / model.same_look)) / _MOST_APPEARANCE_NATS
    )


@inner()
def _growth(ahead: FilterState, found: FilterState) -> float:
    return log(found.width / ahead.width) ** 2 + log(found.height / ahead.height) ** 2


@inner()
def _shift(ahead: FilterState, found: FilterState) -> float:
    """A box that grows on one side moves its centre by half as much. In squared sizes."""
    return ((found.width - ahead.width) ** 2 + (found.height - ahead.height) ** 2) / (
        4 * ahead.width * ahead.height
    )


@inner()
def _student_nll(squared_error: float, variance: float) -> float:
    """Minus the logarithm of Student's density in a plane."""
    return log(2 * pi * variance) + (_TAILS + 2) / 2 * log1p(squared_error / variance / _TAILS)
