"""What a user draws on a video's picture to turn tracks into figures."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveInt, StringConstraints, ValidationError, model_validator

from tracking.core.arrays import Floats
from tracking.core.boxes import centres, feet
from tracking.core.calibration import Calibration, Place, rescaled
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.core.options import Options, option
from tracking.core.picture_size import have_one_shape

MOST_SHAPES = 200
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80, pattern=r"^[^\x00-\x1f]*$")
]


class Line(Options):
    """A counting line. Forward is from the left to the right of someone who walks along it."""

    name: Name
    points: tuple[Place, Place]

    @model_validator(mode="after")
    def _check(self) -> Self:
        (x1, y1), (x2, y2) = self.points
        if max(abs(x2 - x1), abs(y2 - y1)) < 1e-3:
            raise ValueError(f"the line {self.name!r} starts and ends at the same point")
        return self


class Zone(Options):
    """A polygon in which time and visits are counted."""

    name: Name
    points: tuple[Place, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        most = limits().polygon_points
        if not 3 <= len(set(self.points)) <= len(self.points) <= most:
            raise ValueError(f"the zone {self.name!r} needs 3 to {most} different points")
        return self


class SizeClass(Options):
    """The objects from this size up to that of the next class."""

    name: Name
    from_px: float = option(0.0, "The longer side of the smallest box in the class.", "px", ge=0, le=1e8)


class Layout(Options):
    """A video's lines, zones and calibration, in the pixels of the picture as a player shows it."""

    version: Literal[1] = 1
    picture_size: tuple[PositiveInt, PositiveInt] | None = option(
        None, "Width and height of the picture that it was drawn on.", "px"
    )
    anchor: Literal["centre", "feet"] = option("centre", "The point of a box that is measured.")
    lines: tuple[Line, ...] = Field((), max_length=MOST_SHAPES)
    zones: tuple[Zone, ...] = Field((), max_length=MOST_SHAPES)
    size_classes: tuple[SizeClass, ...] = Field((), max_length=20)
    calibration: Calibration | None = None
    rest_below_sizes_per_s: float = option(
        0.2, "An object rests while it is slower than this.", "object sizes/s", gt=0, le=1000
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        for kind, named in (("lines or zones", self.lines + self.zones), ("classes", self.size_classes)):
            for name, count in Counter(item.name for item in named).items():
                if count > 1:
                    raise ValueError(f"two {kind} are called {name!r}")
        if len({size_class.from_px for size_class in self.size_classes}) < len(self.size_classes):
            raise ValueError("two classes start at the same size")
        return self

    @property
    def unit(self) -> str:
        """The unit of length in which measures are given."""
        return "m" if self.calibration else "px"

    def anchors(self, boxes: Floats) -> Floats:
        """The measured point of each box."""
        return feet(boxes) if self.anchor == "feet" else centres(boxes)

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
        for shape in values["lines"] + values["zones"]:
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
    return f"{where}: {fault['msg']}" if where else fault["msg"]
