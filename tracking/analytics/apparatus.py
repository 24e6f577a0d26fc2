"""The usual apparatus of a behaviour lab, each placed by a few clicks and its measurements.

A plan is drawn in centimetres. The clicks say where some of its points lie in the picture, which gives both
the shapes and the calibration, also for a camera that is tilted.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from string import ascii_uppercase
from typing import Annotated, Any

import cv2
import numpy as np
from pydantic import Field

from tracking.core.arrays import Floats
from tracking.core.calibration import Place
from tracking.core.errors import InputError
from tracking.core.layout import Layout, Trial, checked_layout
from tracking.core.options import Options, option

_PLATES = {
    6: (2, 3.912, 3.48),
    12: (3, 2.601, 2.21),
    24: (4, 1.93, 1.56),
    48: (6, 1.308, 1.1),
    96: (8, 0.9, 0.64),
}
"""By the number of wells: the rows, and the pitch and the diameter of a standard plate in centimetres."""
_Shape = dict[str, Any]


@dataclass(frozen=True)
class _Plan:
    """Points are complex numbers, in centimetres."""

    marks: list[complex]
    """What the first three or four clicks stand for."""
    walls: list[_Shape]
    zones: list[_Shape]
    objects: list[_Shape] = field(default_factory=list)
    """Circles about 0, each of which is moved to one of the further clicks."""


@dataclass(frozen=True)
class Apparatus:
    """A template."""

    title: str
    hint: str
    clicks: int
    sizes: Mapping[str, float]
    """The usual value of each measurement, by the name of the plan's parameter."""
    plan: Callable[..., _Plan]


class Placement(Options):
    """Where an apparatus stands."""

    apparatus: str = Field(
        description="open_field, plus_maze, y_maze, three_chambers, novel_object or well_plate."
    )
    points: tuple[Place, ...] = Field(description="The clicks, in pixels.", max_length=6)
    sizes: dict[str, Annotated[float, Field(gt=0, le=1e5)]] = option({}, "Those that are not the usual ones.")


def placed(layout: Layout, placement: Placement) -> Layout:
    """The layout with an apparatus in place of its zones, objects, walls and calibration, and a trial."""
    if (apparatus := APPARATUS.get(placement.apparatus)) is None:
        raise InputError(
            f"There is no apparatus {placement.apparatus!r}; choose from {', '.join(APPARATUS)}."
        )
    if len(placement.points) != apparatus.clicks or not placement.sizes.keys() <= apparatus.sizes.keys():
        raise InputError(
            f"{apparatus.title} takes {apparatus.clicks} points, and {', '.join(apparatus.sizes)}."
        )
    plan = apparatus.plan(**{**apparatus.sizes, **placement.sizes})
    marks, clicks = _pairs(plan.marks), np.array(placement.points[: len(plan.marks)])
    if len(marks) == 3:
        marks, clicks = (np.vstack([each, each[0] + each[2] - each[1]]) for each in (marks, clicks))
    scale = {"kind": "ground", "points": clicks.tolist(), "ground_m": (marks / 100).tolist()}
    calibration = checked_layout({"calibration": scale}, "These points").calibration
    assert calibration is not None
    to_picture = cv2.getPerspectiveTransform(marks.astype(np.float32), clicks.astype(np.float32))

    def drawn(shape: _Shape, offset_cm: Floats | float = 0.0) -> _Shape:
        points = cv2.perspectiveTransform((_pairs(shape["points"]) + offset_cm)[None], to_picture)[0]
        return shape | {"points": points.round(2).tolist()}

    places_cm = 100 * calibration.to_ground(np.array(placement.points))[len(plan.marks) :]
    shapes = {
        "walls": list(map(drawn, plan.walls)),
        "zones": list(map(drawn, plan.zones)),
        "objects": list(map(drawn, plan.objects, places_cm)),
    }
    return checked_layout(dict(layout) | shapes | {"calibration": scale, "trial": layout.trial or Trial()})


def _pairs(points: Any) -> Floats:
    return np.column_stack([np.real(points), np.imag(points)]).astype(float)


def _box(left: float, top: float, right: float, bottom: float) -> list[complex]:
    return [complex(left, top), complex(right, top), complex(right, bottom), complex(left, bottom)]


def _polygon(name: str, points: Any, **rules: Any) -> _Shape:
    return {"name": name, "points": points, **rules}


def _circle(name: str, centre: complex, diameter: float, **rules: Any) -> _Shape:
    return {"name": name, "shape": "circle", "points": [centre, centre + diameter / 2], **rules}


def _open_field(length_cm: float, width_cm: float) -> _Plan:
    """The centre is the middle quarter of the floor."""
    outer = _box(0, 0, length_cm, width_cm)
    inner = [corner / 2 + outer[2] / 4 for corner in outer]
    rim = [_polygon("periphery", [outer[k - 1], outer[k], inner[k], inner[k - 1]]) for k in range(4)]
    return _Plan(outer, [_polygon("arena", outer)], [_polygon("centre", inner), *rim])


def _maze(names: list[str], length: float, width: float, **rules: Any) -> _Plan:
    """Equal arms about a regular polygon. An arm's length is from the centre zone's edge to its end."""
    if length <= width:
        raise InputError("An arm must be longer than it is wide.")
    inset = width / 2 / np.tan(np.pi / len(names))
    bearings = np.exp(2j * np.pi * np.arange(len(names)) / len(names))
    arms = np.outer(bearings, _box(inset, -width / 2, inset + length, width / 2))
    zones = [_polygon(name, arm, **rules) for name, arm in zip(names, arms, strict=True)]
    wall = _polygon("maze", arms[:, :3].ravel())
    return _Plan(list(bearings * (inset + length)), [wall], [_polygon("centre", arms[:, 0]), *zones])


def _plus_maze(arm_length_cm: float, arm_width_cm: float) -> _Plan:
    return _maze(["open arms", "closed arms"] * 2, arm_length_cm, arm_width_cm)


def _y_maze(arm_length_cm: float, arm_width_cm: float) -> _Plan:
    return _maze(["arm A", "arm B", "arm C"], arm_length_cm, arm_width_cm, role="arm")


def _three_chambers(length_cm: float, width_cm: float) -> _Plan:
    floor, third = _box(0, 0, length_cm, width_cm), length_cm / 3
    roles = {"stranger": "target", "middle": None, "empty": "control"}
    zones = [
        _polygon(name, _box(k * third, 0, (k + 1) * third, width_cm), role=role)
        for k, (name, role) in enumerate(roles.items())
    ]
    return _Plan(floor, [_polygon("arena", floor)], zones)


def _novel_object(length_cm: float, width_cm: float, object_diameter_cm: float) -> _Plan:
    floor = _box(0, 0, length_cm, width_cm)
    objects = [_circle(name, 0, object_diameter_cm, novel=name == "novel") for name in ("novel", "familiar")]
    return _Plan(floor, [_polygon("arena", floor)], [], objects)


def _well_plate(wells: float) -> _Plan:
    """Each well is an arena. Its inner zone holds half its area."""
    if wells not in _PLATES:
        raise InputError(f"A plate has {', '.join(map(str, _PLATES))} wells, not {wells:g}.")
    rows, pitch, diameter = _PLATES[int(wells)]
    columns = int(wells) // rows
    centres = {
        f"{ascii_uppercase[row]}{column + 1}": pitch * complex(column, row)
        for row, column in np.ndindex(rows, columns)
    }
    walls = [_circle(name, centre, diameter) for name, centre in centres.items()]
    zones = [_circle("inner", centre, diameter / 2**0.5) for centre in centres.values()]
    return _Plan(_box(0, 0, pitch * (columns - 1), pitch * (rows - 1)), walls, zones)


_CORNERS = "Click the floor's four corners, going round and first along its length"
APPARATUS = {
    "open_field": Apparatus("Open field", f"{_CORNERS}.", 4, {"length_cm": 40, "width_cm": 40}, _open_field),
    "plus_maze": Apparatus(
        "Plus maze",
        "Click the middle of each arm's far end, going round from an open arm.",
        4,
        {"arm_length_cm": 30, "arm_width_cm": 5},
        _plus_maze,
    ),
    "y_maze": Apparatus(
        "Y maze",
        "Click the middle of each arm's far end: A, B, then C.",
        3,
        {"arm_length_cm": 35, "arm_width_cm": 5},
        _y_maze,
    ),
    "three_chambers": Apparatus(
        "Three chambers",
        f"{_CORNERS}, from the stranger's end.",
        4,
        {"length_cm": 60, "width_cm": 40},
        _three_chambers,
    ),
    "novel_object": Apparatus(
        "Novel object",
        f"{_CORNERS}. Then click the novel object, and the familiar one.",
        6,
        {"length_cm": 40, "width_cm": 40, "object_diameter_cm": 5},
        _novel_object,
    ),
    "well_plate": Apparatus(
        "Well plate",
        "Click the middles of the four corner wells, going round: A1, then the last of row A.",
        4,
        {"wells": 24},
        _well_plate,
    ),
}
