"""What a person changed in a count after looking at its crossings. The tracks stay as they are."""

from typing import Annotated, Literal

from pydantic import Field

from tracking.core.options import Options, option
from tracking.core.shapes import Name

Direction = Literal["forward", "backward"]
_Frame = Annotated[int, Field(ge=1, lt=2**31)]
_Track = Annotated[int, Field(ge=-(2**53), le=2**53)]
MOST_AMENDMENTS = 50_000


class Removed(Options):
    """A crossing that is wrong. It is found again if the line is nudged."""

    line: Name
    frame: _Frame
    track: _Track


class Added(Options):
    """A crossing that was missed. Tables give the first the id -1, the second -2, and so on."""

    line: Name
    direction: Direction
    frame: _Frame
    class_name: Name | None = None
    destination: Name | None = option(None, "For one that enters a junction, the arm by which it left.")


class Amendments(Options):
    """All changes to one run's count."""

    removed: tuple[Removed, ...] = Field((), max_length=MOST_AMENDMENTS)
    added: tuple[Added, ...] = Field((), max_length=MOST_AMENDMENTS)
    classes: dict[_Track, Name] = option({}, "By track, the class that a person chose.")
