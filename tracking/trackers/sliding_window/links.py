"""How likely one detection is to follow another: position, size, time gap and appearance (section 2.2).

The paper compares two bare detections. Here the earlier one also carries a velocity and a mean look,
handed down when it arrived. They never change afterwards, so the costs stay fixed and the repair exact.
"""

from math import log, log1p, pi, sqrt
from typing import NamedTuple

import numpy as np
from numba import njit

from tracking.core.arrays import Floats, Ints
from tracking.solvers.dynamic_hungarian import NONE

LOOK_LENGTH = 36
EDGES = 10
"""A detection's own column, which makes it a false alarm, and its best predecessors."""

NODE = np.dtype(
    [
        ("frame", np.int64),
        ("time_s", np.float64),
        ("box", np.float64, 4),
        ("confidence", np.float64),
        ("entry_cost", np.float64),
        ("exit_cost", np.float64),
        ("look", np.float32, LOOK_LENGTH),
        ("has_look", np.bool_),
        # A Kalman filter of the centre. Both axes share one covariance.
        ("place", np.float64, 2),
        ("velocity", np.float64, 2),
        ("place_variance", np.float64),
        ("covariance", np.float64),
        ("velocity_variance", np.float64),
        ("size", np.float64),
        ("is_continued", np.bool_),
        ("cell", np.int64),
        ("identity", np.int64),
    ],
    align=True,
)

_DEGREES = 4.0
"""Student's t in place of the paper's Gaussians: blobs jump when they merge, and animals dart."""
_CLUTTER = 0.05
"""The density of unrelated boxes, per squared size of the picture and per squared log of their sides."""
_GATE_SIGMAS = 6.0
_LOOK_EVIDENCE = 4.0
_LOOK_MEMORY_S = 1.0
_GAP_COST_PER_S = 1.0
_PLAIN_GROWTH = 0.2


class Likelihoods(NamedTuple):
    """The settings of the same names."""

    max_gap_s: float
    miss_rate: float
    jitter: float
    agility: float
    speed: float
    growth: float
    same_look: float
    other_look: float


@njit(cache=True, nogil=True)
def offers(nodes: np.ndarray, oldest: int, first: int, end: int, model: Likelihoods) -> tuple[Ints, Floats]:
    """For each new node, the columns that its row may take, and their costs by Eq. 5 to 7.

    Each cost is taken less the exit and the entry that it spares, so that those need no slots of their own.
    """
    edges, costs = np.full((end - first, EDGES), NONE), np.zeros((end - first, EDGES))
    now = nodes[first % len(nodes)]
    centres = np.empty((end - first, 2))
    for new in range(end - first):
        node = nodes[(first + new) % len(nodes)]
        _start_filter(node, model)
        centres[new, 0], centres[new, 1] = node["place"][0], node["place"][1]
        edges[new, 0] = first + new
        odds = node["confidence"] / (1 - node["confidence"])
        costs[new, 0] = log(odds) - node["entry_cost"] - node["exit_cost"]

    for old in range(first - 1, oldest - 1, -1):
        earlier = nodes[old % len(nodes)]
        gap_s, missed = now["time_s"] - earlier["time_s"], now["frame"] - earlier["frame"] - 1
        if missed and gap_s > model.max_gap_s:
            break
        if missed > 1 and earlier["is_continued"]:
            continue
        x, y = _predicted(earlier, gap_s, 0), _predicted(earlier, gap_s, 1)
        reach = _GATE_SIGMAS * sqrt(_spread(earlier, gap_s, model)) + 1.5 * earlier["size"]
        for new in range(end - first):
            if (centres[new, 0] - x) ** 2 + (centres[new, 1] - y) ** 2 < reach**2:
                later = nodes[(first + new) % len(nodes)]
                cost = link_cost(earlier, later, model) - earlier["exit_cost"] - later["entry_cost"]
                worst = 1 + np.argmax(costs[new, 1:])
                if cost < costs[new, worst]:
                    edges[new, worst], costs[new, worst] = old, cost
    return edges, costs


@njit(cache=True, nogil=True)
def link_cost(earlier: np.void, later: np.void, model: Likelihoods) -> float:
    """Minus the log of P_ij, as odds against an unrelated box."""
    gap_s, missed = later["time_s"] - earlier["time_s"], later["frame"] - earlier["frame"] - 1
    variance = _spread(earlier, gap_s, model) + _noise(earlier, later, model)
    off = (later["place"][0] - _predicted(earlier, gap_s, 0)) ** 2
    off += (later["place"][1] - _predicted(earlier, gap_s, 1)) ** 2
    cost = _student(off / variance) + log(variance / (earlier["size"] * later["size"]))

    growth_variance = model.growth**2 * (1 + 2 * gap_s)
    cost += _student(_growth(earlier, later) / growth_variance) + log(growth_variance)
    cost += _GAP_COST_PER_S * gap_s - log(model.miss_rate) if missed else -log(1 - model.miss_rate)

    if earlier["has_look"] and later["has_look"]:
        unlike = 0.0
        for place in range(LOOK_LENGTH):
            unlike += (earlier["look"][place] - later["look"][place]) ** 2
        against = unlike * (model.same_look**-2 - model.other_look**-2) / 2 - log(
            model.other_look / model.same_look
        )
        cost += _LOOK_EVIDENCE * np.tanh(against / _LOOK_EVIDENCE)
    return cost + log(_CLUTTER)


@njit(cache=True, nogil=True)
def hand_down(
    nodes: np.ndarray, first: int, taken: Ints, edges: Ints, costs: Floats, model: Likelihoods
) -> None:
    """Give each new node the motion and look of the one whose column it took, or else of the likeliest."""
    for new in range(len(taken)):
        old = taken[new]
        if old == NONE or old == first + new:
            old = edges[new, 1 + np.argmin(costs[new, 1:])]
        if old == NONE:
            continue
        earlier, later = nodes[old % len(nodes)], nodes[(first + new) % len(nodes)]
        if old == taken[new] and _growth(earlier, later) < _PLAIN_GROWTH**2:
            earlier["is_continued"] = True
        _update_filter(earlier, later, model)
        if earlier["has_look"] and later["has_look"]:
            kept = np.exp((earlier["time_s"] - later["time_s"]) / _LOOK_MEMORY_S)
            for place in range(LOOK_LENGTH):
                later["look"][place] += kept * (earlier["look"][place] - later["look"][place])


@njit(cache=True, nogil=True)
def _start_filter(node: np.void, model: Likelihoods) -> None:
    node["size"] = sqrt(node["box"][2] * node["box"][3])
    for axis in range(2):
        node["place"][axis], node["velocity"][axis] = node["box"][axis] + node["box"][axis + 2] / 2, 0.0
    node["place_variance"], node["covariance"] = (model.jitter * node["size"]) ** 2, 0.0
    node["velocity_variance"] = (model.speed * node["size"]) ** 2


@njit(cache=True, nogil=True)
def _update_filter(earlier: np.void, later: np.void, model: Likelihoods) -> None:
    gap_s, wander = later["time_s"] - earlier["time_s"], (model.agility * earlier["size"]) ** 2
    spread = _spread(earlier, gap_s, model)
    covariance = earlier["covariance"] + gap_s * earlier["velocity_variance"] + wander * gap_s**2 / 2
    variance = spread + _noise(earlier, later, model)
    for axis in range(2):
        expected = _predicted(earlier, gap_s, axis)
        surprise = later["place"][axis] - expected
        later["place"][axis] = expected + spread / variance * surprise
        later["velocity"][axis] = earlier["velocity"][axis] + covariance / variance * surprise
    later["place_variance"] = spread * (1 - spread / variance)
    later["covariance"] = covariance * (1 - spread / variance)
    later["velocity_variance"] = earlier["velocity_variance"] + wander * gap_s - covariance**2 / variance


@njit(cache=True, nogil=True)
def _predicted(node: np.void, gap_s: float, axis: int) -> float:
    return node["place"][axis] + gap_s * node["velocity"][axis]


@njit(cache=True, nogil=True)
def _spread(node: np.void, gap_s: float, model: Likelihoods) -> float:
    """The variance of the predicted centre."""
    carried = node["place_variance"] + gap_s * (2 * node["covariance"] + gap_s * node["velocity_variance"])
    return carried + (model.agility * node["size"]) ** 2 * gap_s**3 / 3


@njit(cache=True, nogil=True)
def _noise(earlier: np.void, later: np.void, model: Likelihoods) -> float:
    """The variance of a measured centre. A box that grows on one side moves its centre by half as much."""
    grown = (later["box"][2] - earlier["box"][2]) ** 2 + (later["box"][3] - earlier["box"][3]) ** 2
    return (model.jitter * later["size"]) ** 2 + grown / 4


@njit(cache=True, nogil=True)
def _growth(earlier: np.void, later: np.void) -> float:
    return log(later["box"][2] / earlier["box"][2]) ** 2 + log(later["box"][3] / earlier["box"][3]) ** 2


@njit(cache=True, nogil=True)
def _student(squared_sigmas: float) -> float:
    """Minus the log density of a standard t distribution in the plane."""
    return log(2 * pi) + (_DEGREES + 2) / 2 * log1p(squared_sigmas / _DEGREES)
