"""What passes for an object and is none, or hides one. Each gives a world with the same truth."""

from dataclasses import replace

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats
from tracking.core.boxes import centres
from tracking.simulation.brush import Brush, shade
from tracking.simulation.world import World


def with_bedding(world: World) -> World:
    """Now and then an animal leaves a heap behind, which is darker than the floor and stays."""
    rng = np.random.default_rng([world.seed, 4])
    kicks = rng.choice(len(world.truth), 4 * len(world.actors))
    flakes = centres(world.truth.box[kicks])[:, None] + rng.normal(0, 3, (len(kicks), 6, 2))
    colour = shade((214, 216, 210), rng.uniform(0.62, 0.75))

    def paint(canvas: Bytes, frame: int) -> None:
        for x, y in flakes[world.truth.frame[kicks] <= frame].reshape(-1, 2):
            _pixels(canvas).oval(colour, x, y, 5, 4)

    return replace(world, under=paint)


def with_cables(world: World) -> World:
    """Each animal hangs on a thin cable of its own colour, from above the middle of the picture."""

    def paint(canvas: Bytes, frame: int) -> None:
        for actor, place in zip(world.actors, _places(world, frame), strict=True):
            sag = (place + np.array([world.width / 2, 0])) / 2 + 12 * np.sin(frame / np.array([3, 4]))
            line = np.array([place, sag, (world.width / 2, 0)], np.int32)
            cv2.polylines(canvas, [line], False, actor.colours[0], 1, cv2.LINE_AA)

    return replace(world, over=paint)


def with_reflections(world: World) -> World:
    """A glass lid shows a faint copy of every animal, some way to the side."""
    rng = np.random.default_rng([world.seed, 5])
    strength, shift = rng.uniform(0.35, 0.5), rng.integers(25, 40, 2)
    floor = world.backdrop()

    def paint(canvas: Bytes, frame: int) -> None:
        copy = np.roll(cv2.subtract(floor, canvas), shift, (0, 1))
        cv2.addWeighted(canvas, 1, copy, -strength, 0, canvas)

    return replace(world, over=paint)


def with_glassy_bodies(world: World) -> World:
    """The middle of each animal is nearly as light as the floor, so that its ends look like two."""

    def paint(canvas: Bytes, frame: int) -> None:
        for actor, place in zip(world.actors, _places(world, frame), strict=True):
            assert actor.poses is not None
            heading, length, width = actor.poses[frame - 1]
            along = np.array([np.cos(heading), np.sin(heading)])
            axes = np.array([along * length / 9, along[::-1] * [-1, 1] * width / 1.8])
            Brush(canvas, place, axes).block((196, 198, 192), -1, -1, 1, 1)

    return replace(world, over=paint)


def with_snow(world: World, flakes: int = 150) -> World:
    """Flakes fall in front of everything, many times their size in a frame."""
    rng = np.random.default_rng([world.seed, 6])
    size = world.width, world.height
    start, speed = rng.uniform(0, size, (flakes, 2)), rng.normal((10, 140), (20, 40), (flakes, 2))

    def paint(canvas: Bytes, frame: int) -> None:
        for number, place in enumerate(((start + speed * frame / world.fps) % size).astype(int).tolist()):
            cv2.circle(canvas, place, 1 + number % 2, (255, 255, 255), -1)

    return replace(world, over=paint)


def with_rolling_bands(world: World) -> World:
    """Lamps flicker with the mains, and a rolling shutter turns that into dark bands."""
    rng = np.random.default_rng([world.seed, 7])
    rows, pace = np.arange(world.height)[:, None, None] / rng.uniform(30, 70), rng.uniform(0.07, 0.2)

    def paint(canvas: Bytes, frame: int) -> None:
        canvas[:] = canvas * (0.8 + 0.2 * np.sin(2 * np.pi * (rows - pace * frame))).astype(np.float32)

    return replace(world, over=paint)


def with_night_lamp(world: World) -> World:
    """About half way, an infra-red spot takes over: its edge is dim, and coats look lighter in it."""
    rng = np.random.default_rng([world.seed, 8])
    down, across = np.ogrid[-1 : 1 : world.height * 1j, -1 : 1 : world.width * 1j]
    spot = (0.25 + 0.75 * np.exp(-(down**2 + across**2) / rng.uniform(0.5, 0.9))).astype(np.float32)
    dusk = rng.uniform(0.35, 0.65) * world.frame_count

    def paint(canvas: Bytes, frame: int) -> None:
        if frame > dusk:
            canvas[:] = (spot * (70 + 0.65 * canvas[..., 1]))[..., None]

    return replace(world, over=paint)


def _places(world: World, frame: int) -> Floats:
    return centres(np.array([actor.boxes[frame - 1] for actor in world.actors]))


def _pixels(canvas: Bytes) -> Brush:
    return Brush.inside(canvas, (0, 0, 1, 1))
