"""The arrow diagram, and the site's picture with its lines: as strokes and labels, for SVG and for PNG."""

from dataclasses import dataclass, field
from string import ascii_uppercase

import cv2
import numpy as np
import pandas as pd

from tracking.core.arrays import Bytes
from tracking.core.layout import Layout

_COLOURS = ("#2563eb", "#c2410c", "#15803d", "#9333ea", "#be123c", "#0e7490")
_SIDE, _RADIUS, _LANE, _WIDEST = 720, 215, 30, 18
"""The diagram's side, the circle on which the arms end, the room for one arrow and its most width."""


@dataclass(frozen=True)
class Stroke:
    """A line through some points, which are complex numbers. One of no width is a filled polygon."""

    points: np.ndarray
    width: float
    colour: str

    @property
    def path(self) -> str:
        """The points as SVG has them."""
        return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in self.points)


@dataclass(frozen=True)
class Label:
    """Text about a point. `keys` are the origin and the destination that it counts, if any."""

    at: complex
    text: str
    colour: str
    keys: tuple[str, str] | None = None


@dataclass(frozen=True)
class Drawing:
    """Its labels hold only letters, digits and signs that every font has."""

    width: int
    height: int
    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def png(self, rgb: Bytes | None = None) -> bytes:
        """Over a picture, or on white."""
        blank = np.full((self.height, self.width, 3), 255, np.uint8)
        canvas = blank if rgb is None else cv2.resize(rgb, (self.width, self.height))
        for stroke in self.strokes:
            points = [np.round(16 * np.c_[stroke.points.real, stroke.points.imag]).astype(np.int32)]
            if stroke.width:
                cv2.polylines(canvas, points, False, _rgb(stroke.colour), round(stroke.width), cv2.LINE_AA, 4)
            else:
                cv2.fillPoly(canvas, points, _rgb(stroke.colour), cv2.LINE_AA, 4)
        for label in self.labels:
            (wide, high), _ = cv2.getTextSize(label.text, cv2.FONT_HERSHEY_SIMPLEX, 0.5, 1)
            x, y = round(label.at.real - wide / 2), round(label.at.imag + high / 2)
            cv2.rectangle(canvas, (x - 2, y - high - 2), (x + wide + 2, y + 3), (255, 255, 255), cv2.FILLED)
            ink = _rgb(label.colour)
            cv2.putText(canvas, label.text, (x, y), cv2.FONT_HERSHEY_SIMPLEX, 0.5, ink, 1, cv2.LINE_AA)
        return cv2.imencode(".png", canvas[..., ::-1])[1].tobytes()


def letters(layout: Layout) -> dict[str, str]:
    """By name, what stands for each line in the drawings: a letter for an arm, and else a number."""
    plain = [line.name for line in layout.lines if not line.arm]
    marks = dict(zip((arm.name for arm in layout.arms), ascii_uppercase, strict=False))
    return marks | {name: str(number) for number, name in enumerate(plain, 1)}


def site_plan(layout: Layout) -> Drawing:
    """The lines, each with its letter and an arrow that points forward."""
    width, height = layout.picture_size or (_SIDE, _SIDE)
    scale, marks = _SIDE / max(width, height), letters(layout)
    drawing = Drawing(max(round(width * scale), 1), max(round(height * scale), 1))
    for line in layout.lines:
        ends = scale * np.array(line.points) @ [1, 1j]
        forward = 1j * (ends[1] - ends[0]) / abs(ends[1] - ends[0])
        drawing.strokes.extend([Stroke(ends, 5, "#000000"), Stroke(ends, 3, "#ffd23f")])
        drawing.strokes.extend(_arrow(ends.mean() + forward * np.array([0, 14]), 3, "#ffd23f"))
        drawing.labels.append(Label(ends.mean() - 16 * forward, marks[line.name], "#000000"))
    return drawing


def arrow_diagram(matrix: pd.DataFrame, layout: Layout) -> Drawing:
    """An arrow for each movement, as wide as its count. The rows of `matrix` are the origins."""
    middles = np.array([np.mean(arm.points, axis=0) for arm in layout.arms]) @ [1, 1j]
    bearings = np.angle(middles - middles.mean())
    order, count = np.argsort(bearings), len(bearings)
    outward = np.exp(1j * _tidied(bearings[order]))
    names, marks = [layout.arms[at].name for at in order], letters(layout)
    drawing, centre = Drawing(_SIDE, _SIDE), _SIDE / 2 * (1 + 1j)
    lane, most = min(_LANE, 2.1 * _RADIUS / count**2), max(matrix.to_numpy().max(), 1)
    road = lane * count * np.array([-1j, 1j, 1j, -1j]) + np.array([0, 0, _RADIUS, _RADIUS])
    drawing.strokes.extend(Stroke(centre + road * bearing, 0, "#eceef1") for bearing in outward)
    drawing.strokes.append(
        Stroke(centre + lane * count * np.exp(1j * np.linspace(0, 2 * np.pi)), 0, "#eceef1")
    )
    hand = 1j if layout.drives_on == "left" else -1j
    for one, origin in enumerate(names):
        colour = _COLOURS[order[one] % len(_COLOURS)]
        entering, leaving = matrix.loc[origin].sum(), matrix[origin].sum()
        for line, text in enumerate((marks[origin], f"{entering} in", f"{leaving} out"), -1):
            drawing.labels.append(Label(centre + (_RADIUS + 95) * outward[one] + 19j * line, text, colour))
        for other, destination in enumerate(names):
            if not (amount := matrix.loc[origin, destination]):
                continue
            # The nearest turn keeps to the kerb at both ends, so that one arm's arrows never cross.
            aside = lane * (count - ((other - one) * round(hand.imag) - 1) % count - 0.4)
            start, end = outward[one] * (_RADIUS + hand * aside), outward[other] * (_RADIUS - hand * aside)
            pull = max(0.4 * abs(end - start), 50)
            controls = [start, start - pull * outward[one], end - pull * outward[other], end]
            # Numbers that stand side by side take two rows in turn, so that long ones do not collide.
            away = 22 + 8 * abs(outward[one].real) + 19 * abs(outward[one].imag) * ((other - one) % count % 2)
            t = np.linspace(0, 1, 25)[:, None]
            curve = (
                centre
                + (np.array([1, 3, 3, 1]) * t ** np.arange(4) * (1 - t) ** np.arange(3, -1, -1)) @ controls
            )
            drawing.strokes.extend(_arrow(curve, 1.5 + _WIDEST * amount / most * lane / _LANE, colour))
            drawing.labels.append(
                Label(curve[0] + away * outward[one], str(amount), colour, (origin, destination))
            )
    return drawing


def _tidied(bearings: np.ndarray) -> np.ndarray:
    """Rising radians, each at its nearest right angle if all differ there, and otherwise evenly spread."""
    quarters = np.round(bearings / (np.pi / 2))
    if len(set(quarters % 4)) == len(bearings):
        return quarters * np.pi / 2
    even = 2 * np.pi * np.arange(len(bearings)) / len(bearings)
    return even + np.angle(np.exp(1j * (bearings - even)).sum())


def _arrow(points: np.ndarray, width: float, colour: str) -> list[Stroke]:
    along = (points[-1] - points[-2]) / abs(points[-1] - points[-2])
    head = points[-1] + along * (width / 2 + 5) * np.array([1j, 1.6, -1j])
    return [Stroke(points, width, colour), Stroke(head, 0, colour)]


def _rgb(colour: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour[1:]))
