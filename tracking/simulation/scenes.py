"""The scenes. The same arguments always give the same world."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.simulation import backdrops
from tracking.simulation.backdrops import Bar, Size
from tracking.simulation.brush import shade
from tracking.simulation.camera import Camera
from tracking.simulation.driving import Lane, lane_traffic
from tracking.simulation.roaming import animals
from tracking.simulation.walking import Walk, walker
from tracking.simulation.world import World

_PLAIN = Camera()
_CROWD_HEIGHT_PX = 48
_CROWD_PX_EACH = 200**2


def walkers(
    seed: int = 0,
    *,
    count: int = 6,
    pairs: int = 1,
    stops: int = 1,
    post: bool = True,
    seconds: float = 12.0,
    fps: float = 25.0,
    size: Size = (480, 270),
    camera: Camera = _PLAIN,
) -> World:
    """People who cross a square. Among them `pairs` couples go part of the way together; `stops` pause."""
    rng = np.random.default_rng(seed)
    pairs = min(pairs, count // 2)
    starts_s = rng.permutation(np.linspace(-1, max(0, seconds - 6), count - pairs))
    walks = [Walk.random(start_s, 0.52, rng) for start_s in starts_s]
    for each in range(pairs, min(pairs + stops, len(walks))):
        walks[each] = replace(walks[each], stop=(rng.uniform(0.2, 0.45), rng.uniform(1.5, 3)))
    walks += [walk.companion() for walk in walks[:pairs]]
    return _square(seed, walks, post, seconds, fps, size, camera)


def sample() -> World:
    """The product's sample: 20 seconds of a town square, with crossings, a couple, stops and a lamp post."""
    couple = Walk(3.2, True, (0.66, 0.72), 0.95)
    walks = [
        Walk(-2.2, True, (0.56, 0.82), 1.05, stature=1.04),
        Walk(-1.6, False, (0.62, 0.8), 1.0, stature=0.95),
        Walk(-0.6, False, (0.93, 0.86), 1.15, -0.03),
        couple,
        replace(couple.companion(), stature=0.92),
        Walk(3.6, False, (0.5, 0.58), 1.1, stop=(0.66, 2.6)),
        Walk(6.4, True, (0.6, 0.5), 1.1, stature=1.05, stop=(0.3, 1.8)),
        Walk(9.0, False, (0.78, 0.94), 1.25),
        Walk(11.0, True, (0.92, 0.62), 1.3, stature=0.96),
    ]
    return _square(0, walks, True, 20.0, 25.0, (960, 540), Camera(noise=0.8))


def crowd(seed: int = 0, *, at_once: int = 20, seconds: float = 60.0, fps: float = 25.0) -> World:
    """About `at_once` people in view, for any length of time. The picture grows to keep their density."""
    rng = np.random.default_rng(seed)
    height = 2 * round(np.sqrt(at_once * _CROWD_PX_EACH * 9 / 16) / 2)
    size = (2 * round(height * 8 / 9), height)
    crossing_s = size[0] / (1.08 * _CROWD_HEIGHT_PX)
    starts_s = np.arange(-1.3 * crossing_s, seconds, crossing_s / at_once)
    walks = [Walk.random(start_s, 0.04 + _CROWD_HEIGHT_PX / height, rng) for start_s in starts_s]
    actors = [walker(walk, number, size, _CROWD_HEIGHT_PX, fps, 0) for number, walk in enumerate(walks)]

    def floor() -> Bytes:
        return backdrops.tank(size, (206, 203, 195), np.random.default_rng(seed))

    return World(seed, *size, round(seconds * fps), fps, actors, floor, _PLAIN)


def arena(
    seed: int = 0,
    *,
    count: int = 4,
    lengths_px: Sequence[float] | None = None,
    resting: int = 0,
    rest_share: float = 0.8,
    jumps_per_s: float = 0.0,
    likeness: float = 0.95,
    dark_floor: bool = False,
    seconds: float = 10.0,
    fps: float = 25.0,
    size: Size = (320, 320),
    camera: Camera = _PLAIN,
) -> World:
    """Look-alike animals in a closed box, seen from above.

    `lengths_px` gives each its own length, in place of `count`. The first `resting` lie still for
    `rest_share` of the time, from the first frame. A jump is a body length in one frame. At a `likeness`
    of 1, nothing tells one animal from another.
    """
    rng = np.random.default_rng(seed)
    count = count if lengths_px is None else len(lengths_px)
    builds, tones = (1 + (1 - likeness) * rng.permutation(np.linspace(-1, 1, count)) for _ in range(2))
    lengths = 0.09 * min(size) * builds if lengths_px is None else np.array(lengths_px, float)
    floor, coat = ((44, 46, 50), (206, 196, 180)) if dark_floor else ((214, 216, 210), (84, 70, 58))
    is_awake = np.ones((round(seconds * fps), count), bool)
    is_awake[: round(rest_share * len(is_awake)), :resting] = False
    actors = animals(lengths, [shade(coat, tone) for tone in tones], is_awake, jumps_per_s, size, fps, rng)

    def box() -> Bytes:
        return backdrops.tank(size, floor, np.random.default_rng(seed))

    return World(seed, *size, len(is_awake), fps, actors, box, camera, objects=count)


def wells(
    seed: int = 0,
    *,
    rows: int = 2,
    columns: int = 3,
    cell: Size = (70, 70),
    still: int = 1,
    seconds: float = 10.0,
    fps: float = 25.0,
) -> World:
    """A plate with one animal in each compartment, of which `still` never move."""
    rng, frames, margin = np.random.default_rng(seed), round(seconds * fps), 20
    size = (cell[0] * columns + 2 * margin, cell[1] * rows + 2 * margin)
    corners = [(margin + cell[0] * x, margin + cell[1] * y) for y in range(rows) for x in range(columns)]
    actors = []
    for corner, moves in zip(corners, rng.permutation(len(corners)) >= still, strict=True):
        inner = cell[0] - 6, cell[1] - 6
        (actor,) = animals(np.array([18.0]), [(84, 70, 58)], np.full((frames, 1), moves), 0, inner, fps, rng)
        actors.append(replace(actor, boxes=actor.boxes + np.array([*corner, -3, -3], np.float32) + 3))

    def plate() -> Bytes:
        canvas = backdrops.tank(size, (214, 216, 210), np.random.default_rng(seed))
        for corner in corners:
            cv2.rectangle(canvas, (*corner, *cell), (110, 110, 110), 2)
        return canvas

    return World(seed, *size, frames, fps, actors, plate, _PLAIN, objects=len(actors))


def traffic(
    seed: int = 0,
    *,
    red_light: bool = True,
    busyness: float = 1.0,
    seconds: float = 30.0,
    fps: float = 25.0,
    size: Size = (640, 360),
    camera: Camera = _PLAIN,
) -> World:
    """Buses, cars, cyclists and walkers along a road. The light is red for 7 seconds in every 16."""
    lanes = [
        Lane(0.37, False, ("car",) * 4 + ("bus",), 5 / busyness, red_light),
        Lane(0.52, True, ("car",) * 3 + ("bus",), 4 / busyness, red_light),
        Lane(0.71, True, ("cyclist",), 12 / busyness),
        Lane(0.88, False, ("walker",), 16 / busyness),
    ]
    return _street(seed, lanes, (), seconds - 3, seconds, fps, size, camera)


def fence(
    seed: int = 0,
    *,
    bar_px: int = 4,
    spacing_px: int = 30,
    seconds: float = 24.0,
    fps: float = 25.0,
    size: Size = (640, 360),
    camera: Camera = _PLAIN,
) -> World:
    """Cars and walkers that a fence, across the middle of the picture, breaks into pieces."""
    width, height = size
    lefts = range(round(0.25 * width), round(0.75 * width), spacing_px)
    bars = tuple(Bar(left, round(0.16 * height), bar_px, round(0.8 * height)) for left in lefts)
    lanes = [
        Lane(0.37, False, ("car",), 8),
        Lane(0.55, True, ("car",), 8),
        Lane(0.8, True, ("walker",), 14),
        Lane(0.87, False, ("walker",), 14),
    ]
    return _street(seed, lanes, bars, seconds - 6, seconds, fps, size, camera)


def _square(
    seed: int, walks: Iterable[Walk], post: bool, seconds: float, fps: float, size: Size, camera: Camera
) -> World:
    width, height = size
    actors = [walker(walk, seed + number, size, 0.19 * height, fps) for number, walk in enumerate(walks)]
    bars = (Bar(round(0.69 * width), round(0.24 * height), round(0.011 * width), height),) if post else ()

    def square() -> Bytes:
        canvas = backdrops.plaza(size, np.random.default_rng(seed))
        for bar in bars:
            backdrops.paint_lantern(canvas, bar)
        return canvas

    return World(seed, *size, round(seconds * fps), fps, actors, square, camera, bars)


def _street(
    seed: int,
    lanes: Iterable[Lane],
    bars: tuple[Bar, ...],
    last_arrival_s: float,
    seconds: float,
    fps: float,
    size: Size,
    camera: Camera,
) -> World:
    rng = np.random.default_rng(seed)
    actors = [actor for lane in lanes for actor in lane_traffic(lane, size, max(last_arrival_s, 1), fps, rng)]

    def street() -> Bytes:
        return backdrops.road(size, np.random.default_rng(seed))

    return World(seed, *size, round(seconds * fps), fps, actors, street, camera, bars)
