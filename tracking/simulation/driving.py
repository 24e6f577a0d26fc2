"""Traffic by Newell's model: each goes at its own speed unless the one ahead or a light forbids it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from tracking.core.arrays import Floats
from tracking.simulation.actor import Actor, Kind
from tracking.simulation.backdrops import STOP_LINE
from tracking.simulation.walking import outfit

# Width, height and speed per second, as shares of the picture's width.
_BUILDS: dict[Kind, tuple[float, float, float]] = {
    "bus": (0.27, 0.088, 0.2),
    "car": (0.11, 0.048, 0.25),
    "cyclist": (0.048, 0.05, 0.12),
    "walker": (0.018, 0.05, 0.06),
}
_REACTION_S = 0.5
_QUEUE_GAP = -0.002  # Seen at a slant, those in a queue overlap a little.
_GREEN_S, _RED_S = 9.0, 7.0


class Lane(NamedTuple):
    """One file of traffic."""

    depth: float
    """Where wheels and feet are, as a share of the picture's height."""
    rightwards: bool
    kinds: Sequence[Kind]
    """Each arrival is one of these, drawn at random."""
    headway_s: float
    """The mean time between arrivals."""
    has_light: bool = False


def lane_traffic(
    lane: Lane, size: tuple[int, int], last_arrival_s: float, fps: float, rng: np.random.Generator
) -> Iterator[Actor]:
    """Everyone who enters a lane, in order."""
    width, height = size
    arrival_s, number = rng.uniform(0, min(lane.headway_s, last_arrival_s) / 2), int(rng.integers(1000))
    ahead_first, ahead_tail = 0, np.array([np.inf])
    while arrival_s <= last_arrival_s:
        kind = lane.kinds[int(rng.integers(len(lane.kinds)))]
        length, tall, speed = np.array(_BUILDS[kind]) * rng.uniform(0.92, 1.08, 3)
        first = round(arrival_s * fps) + 1
        room = ahead_tail[min(max(first - ahead_first - round(_REACTION_S * fps), 0), len(ahead_tail) - 1) :]
        waits = int(np.argmax(room > 0))
        first += waits
        nose = _drive(first, length, speed / fps, room[waits:] - _QUEUE_GAP, lane.has_light, fps)
        ahead_first, ahead_tail = first, np.append(nose - length, np.inf)
        middle = nose - length / 2 if lane.rightwards else 1 - nose + length / 2
        feet = np.column_stack([middle * width, np.full(len(nose), lane.depth * height)])
        yield Actor.standing(kind, outfit(number), first, feet, np.array([length, tall]) * width)
        number += 1
        arrival_s = first / fps + lane.headway_s * (0.4 + rng.exponential(0.6))


def _drive(first: int, length: float, step: float, room: Floats, has_light: bool, fps: float) -> Floats:
    """How far the nose has come in each frame, in picture widths, until the tail has left."""
    frames = np.arange(len(room) + round((1.1 + length) / step + (_RED_S + 2) * fps))
    limit = np.append(room, np.full(len(frames) - len(room), np.inf))

    def within(limit: Floats) -> Floats:
        return step * frames + np.minimum.accumulate(np.minimum(limit - step * frames, 0))

    nose = within(limit)
    at_line = int(np.argmax(nose > STOP_LINE))
    phase_s = (first + at_line) / fps % (_GREEN_S + _RED_S)
    if has_light and phase_s < _RED_S:
        green = at_line + round((_RED_S - phase_s) * fps)
        nose = within(np.where(frames < green, np.minimum(limit, STOP_LINE), limit))
    steps = uniform_filter1d(np.diff(nose, prepend=0), max(1, round(0.6 * fps)), mode="nearest")
    nose = np.minimum(np.cumsum(steps), nose)
    return nose[: np.argmax(nose > 1 + length) + 1]
