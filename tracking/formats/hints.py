"""What a user can say about a file that does not say it itself, and the error that asks for it."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PositiveInt, ValidationError

from tracking.core.errors import InputError
from tracking.core.options import Options, option

_PAIR = BeforeValidator(lambda value: re.split(r"\s*[x×,;]\s*", value) if isinstance(value, str) else value)  # noqa: RUF001


class Hints(Options):
    """The answers. Each is needed only where the evidence leaves its question open."""

    columns: str | None = option(None, "What each column holds, in order, or as MEANING:TITLE")
    decimal: Literal["point", "comma"] | None = option(None, "The decimal mark")
    first_frame: int | None = option(None, "The number of the video's first frame", ge=0, le=1)
    xy: Literal["corner", "centre", "feet"] | None = option(None, "The point of a box that x and y give")
    box: Literal["size", "corners"] | None = option(None, "What the last two numbers of a box give")
    unit: Literal["px", "fraction", "m", "cm", "mm", "um"] | None = option(None, "The unit of positions")
    size: Annotated[tuple[PositiveInt, PositiveInt], _PAIR] | None = option(None, "The picture's size", "px")
    scale: float | None = option(None, "Pixels in one of the file's units of length", ge=1e-9, le=1e9)
    origin: Annotated[tuple[float, float], _PAIR] | None = option(None, "Where the file's 0, 0 lies", "px")
    likelihood: float | None = option(None, "The least likelihood of a body part that counts", ge=0, le=1)
    rules: Literal["mot17", "mot20"] | None = option(None, "The benchmark whose classes the labels have")
    fps: float | None = option(None, "Frames a second", ge=1e-4, le=1e6)


class Ambiguous(InputError):
    """A file can be read in several ways, and nothing tells which is meant."""

    def __init__(self, cause: str, key: str, *answers: str, flag: str = "--read") -> None:
        """`key` names the hint that settles it. `answers` are its choices, or else one example."""
        self.cause, self.key, self.answers = cause, key, answers
        options = " or ".join(f"{flag} {key}={answer}" for answer in answers)
        super().__init__(f"{cause} Say so {'with' if len(answers) > 1 else 'as in'} {options}.")


def read_hints(given: Hints | Mapping[str, Any] | Iterable[str] | None) -> Hints:
    """Hints from values by their names, or from texts of the form KEY=VALUE."""
    if isinstance(given, Hints):
        return given
    if not isinstance(given, Mapping):
        pairs = (text.replace("=center", "=centre").partition("=") for text in given or ())
        given = {key.strip().replace("-", "_"): value.strip() for key, _, value in pairs}
    if unknown := given.keys() - Hints.model_fields.keys():
        raise InputError(
            f"{min(unknown)!r} is no reading option. Choose from {', '.join(Hints.model_fields)}."
        )
    try:
        return Hints.model_validate(given)
    except ValidationError as error:
        fault = error.errors()[0]
        key = str(fault["loc"][0])
        raise InputError(f"The reading option {key} cannot be {given[key]!r}. {fault['msg']}.") from None
