"""The common ground of all settings models."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from tracking.core.limits import limits


class Options(BaseModel):
    """Frozen, and strict about unknown names, so that a misspelt setting is never ignored."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def option(default: Any, description: str, unit: str = "", **bounds: Any) -> Any:
    """A field with what forms and help pages need to present it."""
    return Field(default=default, description=description, json_schema_extra={"unit": unit}, **bounds)


Point = tuple[float, float]


def _check_polygon(points: tuple[Point, ...]) -> tuple[Point, ...]:
    most = limits().polygon_points
    if not 3 <= len(points) <= most:
        raise ValueError(f"a polygon takes 3 to {most} points, not {len(points)}")
    return points


Polygon = Annotated[tuple[Point, ...], AfterValidator(_check_polygon)]


_CAUSES = {
    "greater_than": "it must be above {gt:g}",
    "greater_than_equal": "it must be at least {ge:g}",
    "less_than": "it must be below {lt:g}",
    "less_than_equal": "it must be at most {le:g}",
    "string_too_long": "it can have at most {max_length} characters",
    "string_too_short": "it cannot be empty",
    "string_pattern_mismatch": "it holds a character that it cannot have, such as a tab or a line break",
    "too_long": "there can be at most {max_length}",
    "missing": "it is missing",
}


def cause_of(fault: Mapping[str, Any]) -> str:
    """One of a ValidationError's `errors()` as a plain clause, such as "it must be above 0"."""
    if fault["type"] in _CAUSES:
        return _CAUSES[fault["type"]].format(**fault.get("ctx", {}))
    return fault["msg"].removeprefix("Value error, ").replace("Input should be", "it must be")
