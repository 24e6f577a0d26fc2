"""What a user draws on a video's picture to turn tracks into figures."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, Literal, Self, TypeVar
from zoneinfo import available_timezones

import numpy as np
from pydantic import Field, PositiveInt, ValidationError, field_validator, model_validator

from tracking.core.arrays import Floats
from tracking.core.boxes import centres, feet
from tracking.core.calibration import Calibration, rescaled
from tracking.core.errors import InputError
from tracking.core.options import Options, cause_of, option
from tracking.core.picture_size import have_one_shape
from tracking.core.schemes import SchemeOrName
from tracking.core.shapes import Line, Name, Outline, Stimulus, Wall, Zone

MOST_SHAPES = 200
MOST_ARMS = 12
SHAPE_LISTS = ("lines", "zones", "objects", "walls")
time_zones = cache(available_timezones)
_Part = TypeVar("_Part", bound=Outline)


class SizeClass(Options):
    """The objects from this size up to that of the next class."""

    name: Name
    from_px: float = option(0.0, "The longer side of the smallest box in the class.", "px", ge=0, le=1e8)


class Trial(Options):
    """The part of the video that is measured in each arena. Bins and latencies count from its start."""

    start_s: float | None = option(None, "In the video's time. By default, at the release.", "s", ge=0)
    length_s: float | None = option(None, "By default, until the video ends.", "s", gt=0, le=1e9)


class Behaviour(Options):
    """The thresholds that say what an animal is doing."""

    near_lengths: float = option(
        0.25, "The nose is near an object within this distance.", "body lengths", gt=0, le=100
    )
    facing_deg: float = option(
        45.0, "An animal faces what lies within this angle of its heading.", "degrees", gt=0, le=180
    )
    immobile_below: float = option(0.1, "Immobile while less of the body's mask changes.", gt=0, le=1)
    freezing_below: float = option(0.01, "Freezing while less of the body's mask changes.", gt=0, le=1)
    least_bout_s: float = option(1.0, "Shorter immobility or freezing does not count.", "s", ge=0, le=1e6)


class Layout(Options):
    """A video's shapes, calibration and rules, in the pixels of the picture as a player shows it."""

    version: Literal[1] = 1
    picture_size: tuple[PositiveInt, PositiveInt] | None = option(
        None, "Width and height of the picture that it was drawn on.", "px"
    )
    anchor: Literal["body", "centre", "feet"] = option(
        "body", "What is measured: the body's centre where it is known, or the box's centre or feet."
    )
    lines: tuple[Line, ...] = Field((), max_length=MOST_SHAPES)
    zones: tuple[Zone, ...] = Field((), max_length=MOST_SHAPES)
    objects: tuple[Stimulus, ...] = Field((), max_length=MOST_SHAPES)
    walls: tuple[Wall, ...] = Field((), max_length=2 * MOST_SHAPES)
    size_classes: tuple[SizeClass, ...] = Field((), max_length=20)
    scheme: SchemeOrName | None = option(None, "The client's classes, or the name uk or fhwa.")
    calibration: Calibration | None = None
    speed_unit: Literal["km/h", "mph"] = option("km/h", "For speeds between lines.")
    drives_on: Literal["right", "left"] = option("right", "The side of the road, for the arrow diagram.")
    trial: Trial | None = None
    time_zone: str | None = option(None, "Where the camera stood, such as Europe/London.")
    rest_below_sizes_per_s: float = option(
        0.2, "An object rests while it is slower than this.", "object sizes/s", gt=0, le=1000
    )
    behaviour: Behaviour = Behaviour()

    @field_validator("time_zone")
    @classmethod
    def _check_time_zone(cls, name: str | None) -> str | None:
        if name is not None and name not in time_zones():
            raise ValueError(f"there is no time zone {name!r}; they are named like Europe/London")
        return name

    @model_validator(mode="after")
    def _check(self) -> Self:
        shapes = [*(line.name for line in self.lines), *self.zones_by_name, *self.objects_by_name]
        for kind, names in (
            ("lines, zones or objects", shapes),
            ("walls", [wall.name for wall in self.walls]),
            ("classes", [size_class.name for size_class in self.size_classes]),
            ("classes", [each.name for each in self.scheme.classes] if self.scheme else []),
        ):
            for name, count in Counter(names).items():
                if count > 1:
                    raise ValueError(f"two {kind} are called {name!r}")
        for name, parts in (self.zones_by_name | self.objects_by_name).items():
            if len({part.model_dump_json(exclude={"shape", "points"}) for part in parts}) > 1:
                raise ValueError(f"the parts of {name!r} differ in their rules")
        if len({size_class.from_px for size_class in self.size_classes}) < len(self.size_classes):
            raise ValueError("two classes start at the same size")
        if len(self.arms) > MOST_ARMS:
            raise ValueError(f"a junction has at most {MOST_ARMS} arms, not {len(self.arms)}")
        return self

    @property
    def unit(self) -> str:
        """The unit of length in which measures are given."""
        return "m" if self.calibration else "px"

    @property
    def arms(self) -> list[Line]:
        """The lines that lie across a junction's arms."""
        return [line for line in self.lines if line.arm]

    @property
    def zones_by_name(self) -> dict[str, list[Zone]]:
        """The parts of each zone."""
        return _by_name(self.zones)

    @property
    def objects_by_name(self) -> dict[str, list[Stimulus]]:
        """The parts of each object."""
        return _by_name(self.objects)

    def anchors(self, boxes: Floats) -> Floats:
        """The measured point of each box, shape (boxes, 2), where no body is known."""
        return feet(boxes) if self.anchor == "feet" else centres(boxes)

    def in_units(self, points_px: Floats) -> Floats:
        """Points on the ground if the scene is calibrated, NaN above the horizon; otherwise as they are."""
        return self.calibration.to_ground(points_px) if self.calibration else np.asarray(points_px)

    def fitted_to(self, width: int, height: int) -> "Layout":
        """The layout for the same view in a picture of this size. A scale needs the same shape."""
        drawn_width, drawn_height = self.picture_size or (width, height)
        if self.calibration and not have_one_shape((drawn_width, drawn_height), (width, height)):
            raise InputError(
                f"The layout was calibrated on a picture of {drawn_width} x {drawn_height} pixels, and this "
                f"one has another shape, {width} x {height}. Remove the scale, and calibrate anew."
            )
        x_scale, y_scale = width / drawn_width, height / drawn_height
        values = self.model_dump()
        values["picture_size"] = (width, height)
        for shape in (shape for kind in SHAPE_LISTS for shape in values[kind]):
            shape["points"] = [(x * x_scale, y * y_scale) for x, y in shape["points"]]
        for size_class in values["size_classes"]:
            size_class["from_px"] *= (x_scale * y_scale) ** 0.5
        try:
            values["calibration"] = self.calibration and rescaled(self.calibration, x_scale, y_scale)
        except ValidationError as error:
            raise _refusal(error, "The calibration") from None
        return checked_layout(values)


def checked_layout(values: Any, subject: str = "The layout") -> Layout:
    """A layout from plain values, or an error that says what is wrong with them."""
    try:
        return Layout.model_validate(values)
    except ValidationError as error:
        raise _refusal(error, subject) from None


def _by_name(parts: Iterable[_Part]) -> dict[str, list[_Part]]:
    named: dict[str, list[_Part]] = {}
    for part in parts:
        named.setdefault(part.name, []).append(part)
    return named


def _refusal(error: ValidationError, subject: str) -> InputError:
    return InputError(f"{subject} cannot be used: {_complaint(error.errors()[0])}.")


def _complaint(fault: Mapping[str, Any]) -> str:
    if fault["type"] == "value_error":
        return fault["msg"].removeprefix("Value error, ")
    if fault["loc"] == ("version",):
        return "it was saved by a later version of Unbraid"
    if fault["type"] == "string_pattern_mismatch":
        return f"the name {fault['input']!r} holds a tab, a line break or another control character"
    where = " ".join(str(step + 1) if isinstance(step, int) else step for step in fault["loc"])
    return f"{where.replace('_', ' ')}: {cause_of(fault)}" if where else cause_of(fault)
