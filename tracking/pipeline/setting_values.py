"""Settings under flat names such as `detector.threshold`: the form in which they are stored and mixed."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic.fields import FieldInfo

from tracking.core.options import Options
from tracking.settings import Settings

Values = dict[str, Any]

SHAPES = ("region", "ignore", "arenas")
EXAMPLES = "detector.examples"
"""They point at objects in frames of one video, so they are never carried to another."""
RECIPE = "detector.recipe"
_PIXEL_POWERS = {"px": 1, "px/s": 1, "px²": 2}


def _fields(model: type[Options], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    for name, field in model.model_fields.items():
        if isinstance(field.default, Options):
            yield from _fields(type(field.default), f"{name}.")
        else:
            yield prefix + name, field


FIELDS = dict(_fields(Settings))


def unit_of(field: FieldInfo) -> str:
    """A setting's unit, or nothing."""
    extra = field.json_schema_extra
    return str(extra.get("unit", "")) if isinstance(extra, dict) else ""


def values_of(settings: Settings) -> Values:
    """All that differs from the defaults."""
    values: Values = {}
    for name, value in settings.model_dump(mode="json", exclude_defaults=True).items():
        is_section = name not in FIELDS
        values |= {f"{name}.{key}": each for key, each in value.items()} if is_section else {name: value}
    return values


def in_pixels(values: Mapping[str, Any]) -> list[str]:
    """The names of those that mean something only on a picture of a certain size."""
    plain = [name for name in values if name in FIELDS and unit_of(FIELDS[name]) in _PIXEL_POWERS]
    return [*plain, RECIPE] if _widths(values.get(RECIPE) or {}) else plain


def enlarged(values: Mapping[str, Any], factor: float) -> Values:
    """The same settings for a picture that is so many times as wide and high."""
    scaled = dict(values)
    for name in in_pixels(values):
        if name == "arenas":
            scaled[name] = [each | {"outline": _times(each["outline"], factor)} for each in values[name]]
        elif name == RECIPE:
            widths = {key: round(width * factor) for key, width in _widths(values[name]).items()}
            scaled[name] = values[name] | widths
        elif name == "ignore":
            scaled[name] = [_times(polygon, factor) for polygon in values[name]]
        elif values[name] is not None:
            scaled[name] = _times(values[name], factor ** _PIXEL_POWERS[unit_of(FIELDS[name])])
    return scaled


def _widths(recipe: Mapping[str, Any]) -> dict[str, int]:
    return {key: value for key, value in recipe.items() if key.endswith("_px") and value}


def _times(numbers: Any, factor: float) -> Any:
    return np.multiply(numbers, factor).tolist()
