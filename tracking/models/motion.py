"""Constant-velocity Kalman filters on boxes, with noise measured in object sizes and seconds.

An object's size is the square root of its box's area. Both axes have the same noise, so one 2 x 2
covariance serves both. To filter backwards, negate the times.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.compiled import inner, kernel
from tracking.core.options import Options

STATE = np.dtype(
    [
        (name, np.float64)
        for name in ("time_s", "x", "y", "width", "height", "vx", "vy", "place_var", "cross_var", "speed_var")
    ]
)
"""The centre, box and velocity in pixels and seconds, and the covariance of place and speed on one axis."""
FilterStates = NDArray[np.void]
FilterState = Any
"""One record of `FilterStates`."""

_TAILS = 4.0
"""Degrees of freedom of Student's t. Real errors have far heavier tails than a Gaussian."""
_DRIFT = 0.2
"""How much the logarithm of a side changes within a second, as an object turns or strides."""
_STRANGERS_GROWTH = 0.5
"""How much the logarithms of two unrelated blobs' sides differ."""


class MotionNoise(NamedTuple):
    """Standard deviations along one axis."""

    jitter: float = 0.08
    """Of a detection's centre, in sizes."""
    process: float = 1.0
    """Process noise: of the change of velocity within a second, in sizes per second."""
    speed: float = 2.0
    """Of the velocity of an object that was just found, in sizes per second."""
    growth: float = 0.1
    """Of the change of a side's logarithm from one detection to the next."""

    def as_settings(self) -> dict[str, float]:
        """Under the names that the trackers' settings have for these figures."""
        return dict(zip(("jitter", "agility", "speed", "growth"), self, strict=True))

    def overridden(self, options: Options) -> "MotionNoise":
        """With the figures that a tracker's settings give in place of these."""
        return MotionNoise._make(getattr(options, name) or own for name, own in self.as_settings().items())


@kernel()
def begin(state: FilterState, time_s: float, box: Floats, noise: MotionNoise) -> None:
    """Start a filter at a box, with the velocity unknown."""
    state.time_s, state.width, state.height = time_s, max(box[2], 1e-3), max(box[3], 1e-3)
    state.x, state.y, state.vx, state.vy = box[0] + box[2] / 2, box[1] + box[3] / 2, 0, 0
    area = state.width * state.height
    state.place_var, state.cross_var, state.speed_var = noise.jitter**2 * area, 0, noise.speed**2 * area


@inner()
def _place_var_after(state: FilterState, gap_s: float, noise: MotionNoise) -> float:
    wander = noise.process**2 * state.width * state.height * gap_s**3 / 3
    return state.place_var + 2 * gap_s * state.cross_var + gap_s**2 * state.speed_var + wander


@inner()
def update(state: FilterState, time_s: float, box: Floats, noise: MotionNoise) -> None:
    """Move a filter on to a later box."""
    gap_s, area = time_s - state.time_s, state.width * state.height
    wander = noise.process**2 * area * gap_s
    place_var = _place_var_after(state, gap_s, noise)
    cross_var = state.cross_var + gap_s * state.speed_var + wander * gap_s / 2
    total_var = place_var + noise.jitter**2 * area
    place_gain, speed_gain = place_var / total_var, cross_var / total_var
    x, y = state.x + state.vx * gap_s, state.y + state.vy * gap_s
    dx, dy = box[0] + box[2] / 2 - x, box[1] + box[3] / 2 - y
    state.time_s, state.width, state.height = time_s, max(box[2], 1e-3), max(box[3], 1e-3)
    state.x, state.y = x + place_gain * dx, y + place_gain * dy
    state.vx, state.vy = state.vx + speed_gain * dx, state.vy + speed_gain * dy
    state.place_var, state.cross_var = (1 - place_gain) * place_var, (1 - place_gain) * cross_var
    state.speed_var += wander - speed_gain * cross_var


@kernel()
def miss(state: FilterState, gap_s: float, x: float, y: float, noise: MotionNoise) -> tuple[float, float]:
    """The squared distance of a centre from the prediction, in variances; and that variance, in sizes."""
    area = state.width * state.height
    variance = _place_var_after(state, gap_s, noise) + noise.jitter**2 * area
    dx, dy = x - state.x - state.vx * gap_s, y - state.y - state.vy * gap_s
    return (dx * dx + dy * dy) / variance, variance / area


@inner()
def in_reach(
    state: FilterState, gap_s: float, gate: float, least_px: float, xs: Floats, noise: MotionNoise
) -> tuple[int, int]:
    """The slice of the rising `xs` within `gate` variances of the predicted x, or within `least_px` of it."""
    variance = _place_var_after(state, gap_s, noise) + noise.jitter**2 * state.width * state.height
    x, reach = state.x + state.vx * gap_s, max(np.sqrt(gate * variance), least_px)
    return np.searchsorted(xs, x - reach), np.searchsorted(xs, x + reach)


@inner()
def _student_nll(distance: float, variance: float) -> float:
    """Minus the logarithm of Student's density in a plane."""
    return np.log(2 * np.pi * variance) + (_TAILS + 2) / 2 * np.log1p(distance / _TAILS)


@inner()
def _growth_cost(growth: float, own_var: float) -> float:
    """The log-odds against one object. Strangers' sizes have the heavier tail, so it never levels off."""
    strangers_var = own_var + _STRANGERS_GROWTH**2
    strangers = _student_nll(growth / strangers_var, strangers_var) - np.log1p(growth / strangers_var)
    return _student_nll(growth / own_var, own_var) - strangers


@inner()
def link_cost(ahead: FilterState, behind: FilterState, noise: MotionNoise) -> float:
    """The motion and size terms of a link between a forward filter and a later backward one, in nats.

    Each is asked to predict the other (Henriques et al. 2011, Eq. 23). The two answers are one piece of
    evidence, so they are averaged.
    """
    gap_s = -behind.time_s - ahead.time_s
    forwards = _student_nll(*miss(ahead, gap_s, behind.x, behind.y, noise))
    backwards = _student_nll(*miss(behind, gap_s, ahead.x, ahead.y, noise))
    growth = np.log(behind.width / ahead.width) ** 2 + np.log(behind.height / ahead.height) ** 2
    return (forwards + backwards) / 2 + _growth_cost(growth, noise.growth**2 + _DRIFT**2 * min(gap_s, 1.0))


@kernel()
def link_costs(ahead: FilterStates, behind: FilterStates, noise: MotionNoise) -> Floats:
    """`link_cost` of each pair."""
    costs = np.empty(len(ahead))
    for pair in range(len(costs)):
        costs[pair] = link_cost(ahead[pair], behind[pair], noise)
    return costs


def crossing_costs(ahead: FilterStates, behind: FilterStates, noise: MotionNoise) -> Floats:
    """`link_costs` across a group, by motion alone: next to a group, an object may show as a sliver.

    A fragment of the earlier object may even outlast the later one's start.
    """
    ahead, behind = ahead.copy(), behind.copy()
    ahead["time_s"] = np.minimum(ahead["time_s"], -behind["time_s"])
    for side in ("width", "height"):
        ahead[side] = behind[side] = np.maximum(ahead[side], behind[side])
    return link_costs(ahead, behind, noise)


@kernel()
def _filter(states: FilterStates, chain: Ints, times_s: Floats, boxes: Floats, noise: MotionNoise) -> None:
    for row in range(len(chain)):
        if chain[row] >= 0:
            state = states[chain[row]]
            if state.width == 0:
                begin(state, times_s[row], boxes[row], noise)
            else:
                update(state, times_s[row], boxes[row], noise)


def end_states(
    chain: Ints, count: int, times_s: Floats, boxes: Floats, noise: MotionNoise
) -> tuple[FilterStates, FilterStates]:
    """Each chain's forward filter at its last box and backward filter at its first.

    Rows are in order of time. Those of chain -1 are left out.
    """
    ahead, behind = np.zeros(count, STATE), np.zeros(count, STATE)
    chain, boxes = chain.astype(np.int64), np.ascontiguousarray(boxes, np.float32)
    _filter(ahead, chain, times_s, boxes, noise)
    _filter(behind, chain[::-1].copy(), -times_s[::-1], boxes[::-1].copy(), noise)
    return ahead, behind


def predicted_boxes(states: FilterStates, gap_s: Floats | float) -> Floats:
    """Where the filters expect their boxes after some time."""
    width, height = states["width"], states["height"]
    x, y = states["x"] + states["vx"] * gap_s, states["y"] + states["vy"] * gap_s
    return np.stack([x - width / 2, y - height / 2, width, height], axis=-1)


def joint_states(members: FilterStates, starts: Ints) -> FilterStates:
    """Runs of filters taken as one each: their hull, at the time of the latest, moving as most of them do."""
    joint = np.zeros(len(starts), STATE)
    joint["time_s"] = np.maximum.reduceat(members["time_s"], starts)
    lengths = np.diff(starts, append=len(members))
    boxes = predicted_boxes(members, np.repeat(joint["time_s"], lengths) - members["time_s"])
    near = np.minimum.reduceat(boxes[:, :2], starts)
    far = np.maximum.reduceat(boxes[:, :2] + boxes[:, 2:], starts)
    (joint["x"], joint["y"]), (joint["width"], joint["height"]) = (near + far).T / 2, (far - near).T
    weight = members["width"] * members["height"]
    for name in ("vx", "vy", "place_var", "cross_var", "speed_var"):
        joint[name] = np.add.reduceat(members[name] * weight, starts) / np.add.reduceat(weight, starts)
    return joint


@kernel()
def misses(states: FilterStates, time_s: float, boxes: Floats, noise: MotionNoise) -> tuple[Floats, Floats]:
    """`miss` of each filter and the box in the same place of `boxes`, which are of one frame."""
    distance, variance = np.empty(len(states)), np.empty(len(states))
    for a in range(len(states)):
        x, y = boxes[a, 0] + boxes[a, 2] / 2, boxes[a, 1] + boxes[a, 3] / 2
        distance[a], variance[a] = miss(states[a], time_s - states[a].time_s, x, y, noise)
    return distance, variance


@kernel()
def advanced(
    states: FilterStates, time_s: float, boxes: Floats, afresh: Bools, noise: MotionNoise
) -> FilterStates:
    """Each filter moved on to its box. Those that start `afresh` keep only their velocity."""
    states = states.copy()
    for row in range(len(states)):
        state = states[row]
        if afresh[row]:
            vx, vy = state.vx, state.vy
            begin(state, time_s, boxes[row], noise)
            state.vx, state.vy = vx, vy
        else:
            update(state, time_s, boxes[row], noise)
    return states
