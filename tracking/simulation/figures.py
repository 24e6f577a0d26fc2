"""How each kind of actor is painted. Every figure fills its box."""

import numpy as np

from tracking.core.arrays import Bytes
from tracking.core.boxes import centres
from tracking.simulation.actor import Actor, Colour
from tracking.simulation.brush import Brush, shade

_TYRE, _GLASS, _HUB = (24, 24, 28), (44, 66, 88), (190, 194, 200)
_STRIDE_HEIGHTS = 0.85


def paint(canvas: Bytes, actor: Actor, row: int) -> None:
    """Paint the actor as it is in one of its rows."""
    box = actor.boxes[row]
    if actor.poses is not None:
        heading, length, width = actor.poses[row]
        along = np.array([np.cos(heading), np.sin(heading)])
        axes = np.array([along * length / 2, along[::-1] * [-1, 1] * width / 2])
        _animal(Brush(canvas, centres(box), axes), actor.colours[0])
        return
    brush = Brush.inside(canvas, box)
    if actor.boxes[-1, 0] < actor.boxes[0, 0]:
        brush = brush.mirrored()
    if actor.kind == "walker":
        _walker(brush, actor.colours, _swing(actor, row))
    else:
        {"cyclist": _cyclist, "car": _car, "bus": _bus}[actor.kind](brush, actor.colours)


def _swing(actor: Actor, row: int) -> float:
    """How far the near leg is ahead, from -1 to 1. It follows the ground covered, so it rests at a stop."""
    boxes = actor.boxes[: row + 1]
    steps = np.hypot(*np.diff(centres(boxes), axis=0).T) / boxes[1:, 3]
    pace = min(1.0, 2 * steps[-1] / max(steps.max(), 1e-6)) if row else 0.0
    return float(pace * np.sin(2 * np.pi * steps.sum() / _STRIDE_HEIGHTS))


def _walker(brush: Brush, colours: tuple[Colour, ...], swing: float) -> None:
    top, trousers, skin, hair = colours

    def leg(hip: float, ahead: float, light: float) -> None:
        foot = hip + 0.26 * ahead
        brush.stroke(
            shade(trousers, light), [(hip, 0.54), (hip + 0.18 * ahead + 0.03, 0.75), (foot, 0.93)], 0.1
        )
        brush.oval(_TYRE, foot + 0.03, 0.972, 0.15, 0.026)

    def arm(shoulder: float, hand: float, light: float) -> None:
        brush.stroke(
            shade(top, light), [(shoulder, 0.23), ((shoulder + 3 * hand) / 4, 0.36), (hand, 0.47)], 0.07
        )
        brush.oval(skin, hand, 0.52, 0.07, 0.03)

    arm(0.74, 0.86 + 0.05 * swing, 0.72)
    leg(0.6, -swing, 0.78)
    leg(0.4, swing, 1.0)
    brush.block(shade(skin, 0.85), 0.43, 0.12, 0.57, 0.2)
    brush.polygon(top, [(0.2, 0.22), (0.38, 0.175), (0.62, 0.175), (0.8, 0.22), (0.76, 0.55), (0.24, 0.55)])
    brush.polygon(shade(top, 0.86), [(0.62, 0.18), (0.8, 0.22), (0.76, 0.55), (0.62, 0.55)])
    arm(0.26, 0.14 - 0.05 * swing, 0.9)
    brush.oval(hair, 0.49, 0.074, 0.19, 0.07)
    brush.oval(skin, 0.55, 0.098, 0.14, 0.054)


def _cyclist(brush: Brush, colours: tuple[Colour, ...]) -> None:
    top, trousers, skin, hair = colours
    for x in (0.2, 0.8):
        brush.oval(_TYRE, x, 0.8, 0.19, 0.19)
        brush.oval(_HUB, x, 0.8, 0.11, 0.11)
    brush.stroke(_TYRE, [(0.2, 0.8), (0.38, 0.52), (0.7, 0.52), (0.8, 0.8), (0.7, 0.52), (0.48, 0.8)], 0.08)
    brush.stroke(trousers, [(0.36, 0.47), (0.56, 0.58), (0.48, 0.8)], 0.15)
    brush.stroke(top, [(0.38, 0.42), (0.53, 0.24)], 0.24)
    brush.stroke(shade(top, 0.8), [(0.55, 0.25), (0.72, 0.46)], 0.1)
    brush.oval(hair, 0.59, 0.09, 0.09, 0.08)
    brush.oval(skin, 0.62, 0.12, 0.06, 0.06)


def _car(brush: Brush, colours: tuple[Colour, ...]) -> None:
    body = colours[0]
    brush.polygon(body, [(0, 0.84), (0, 0.4), (0.18, 0.02), (0.6, 0.02), (0.76, 0.34), (1, 0.46), (1, 0.84)])
    brush.block(shade(body, 0.8), 0, 0.68, 1, 0.84)
    brush.polygon(_GLASS, [(0.13, 0.4), (0.22, 0.15), (0.39, 0.15), (0.39, 0.4)])
    brush.polygon(_GLASS, [(0.44, 0.4), (0.44, 0.15), (0.58, 0.15), (0.69, 0.4)])
    _wheels(brush, (0.2, 0.8), 0.085, 0.19)


def _bus(brush: Brush, colours: tuple[Colour, ...]) -> None:
    body = colours[0]
    brush.block(body, 0, 0.01, 1, 0.9)
    brush.block(shade(body, 1.25), 0, 0.01, 1, 0.16)
    for left in np.arange(0.03, 0.9, 0.137):
        brush.block(_GLASS, left, 0.25, left + 0.11, 0.53)
    _wheels(brush, (0.2, 0.8), 0.042, 0.13)


def _wheels(brush: Brush, places: tuple[float, ...], x_radius: float, y_radius: float) -> None:
    for x in places:
        brush.oval(_TYRE, x, 0.99 - y_radius, x_radius, y_radius)
        brush.oval(_HUB, x, 0.99 - y_radius, x_radius / 2.5, y_radius / 2.5)


def _animal(brush: Brush, coat: Colour) -> None:
    """Seen from above, with its head at x = 1."""
    brush.oval(coat, 0, 0, 1, 1)
    brush.oval(shade(coat, 0.7), 0.55, 0, 0.35, 0.55)
