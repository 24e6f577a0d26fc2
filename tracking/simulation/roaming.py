"""Animals that roam a closed arena."""

import numpy as np

from tracking.core.arrays import Bools, Floats
from tracking.core.boxes import around
from tracking.simulation.actor import Actor, Colour

_WIDTH_PER_LENGTH = 0.38
_LENGTHS_PER_S = 2.5
_TURN_PER_S = 5.0


def animals(
    lengths_px: Floats,
    coats: list[Colour],
    is_awake: Bools,
    jumps_per_s: float,
    size: tuple[int, int],
    fps: float,
    rng: np.random.Generator,
) -> list[Actor]:
    """Each animal heads for one random spot after another. `is_awake` has a row per frame."""
    count = len(lengths_px)
    low = 0.03 * np.array(size) + lengths_px[:, None] / 2
    high = size - low
    place, goal = _apart(low, high, lengths_px, rng), rng.uniform(low, high)
    heading, pace = rng.uniform(-np.pi, np.pi, count), np.ones(count)
    step_px = _LENGTHS_PER_S * np.sqrt(lengths_px * np.median(lengths_px)) / fps
    places, headings = np.empty((len(is_awake), count, 2)), np.empty(is_awake.shape)
    for frame, awake in enumerate(is_awake):
        places[frame], headings[frame] = place, heading
        is_done = (np.hypot(*(goal - place).T) < lengths_px) | (rng.random(count) < 0.3 / fps)
        goal = np.where(is_done[:, None], rng.uniform(low, high), goal)
        off_course = np.angle((goal - place) @ [1, 1j] * np.exp(-1j * heading))
        heading = heading + awake * np.clip(off_course, -1, 1) * min(1, _TURN_PER_S / fps)
        pace = np.clip(pace + (1 - pace) / fps + rng.normal(0, 0.5 / np.sqrt(fps), count), 0.3, 1.8)
        stride_px = np.where(rng.random(count) < jumps_per_s / fps, lengths_px, pace * step_px) * awake
        place = np.clip(place + (stride_px * [np.cos(heading), np.sin(heading)]).T, low, high)
    return [
        _actor(places[:, each], headings[:, each], lengths_px[each], coats[each]) for each in range(count)
    ]


def _apart(low: Floats, high: Floats, lengths_px: Floats, rng: np.random.Generator) -> Floats:
    """The roomiest of some random placings."""
    placings = rng.uniform(low, high, (30, *low.shape))
    gaps = np.linalg.norm(placings[:, :, None] - placings[:, None], axis=-1) / (
        lengths_px + lengths_px[:, None]
    )
    return placings[np.where(gaps > 0, gaps, np.inf).min(axis=(1, 2)).argmax()]


def _actor(places: Floats, headings: Floats, length_px: float, coat: Colour) -> Actor:
    width_px = _WIDTH_PER_LENGTH * length_px
    along = np.column_stack([np.cos(headings), np.sin(headings)])
    sizes = np.hypot(length_px * along, width_px * along[:, ::-1])
    poses = np.column_stack(np.broadcast_arrays(headings, length_px, width_px))
    return Actor("animal", (coat,), 1, around(places, sizes).astype(np.float32), poses)
