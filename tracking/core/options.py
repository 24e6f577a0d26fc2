"""The common ground of all settings models."""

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
