"""Layouts, and the amendments to a count, as JSON files."""

import json
from os import PathLike
from typing import IO

from pydantic import ValidationError

from tracking.core.amendments import Amendments
from tracking.core.errors import InputError
from tracking.core.layout import Layout, checked_layout
from tracking.core.options import cause_of
from tracking.formats.small_files import read_small_file


def read_layout(source: str | PathLike[str] | IO[bytes]) -> Layout:
    """A layout that the site saved, or one written by hand."""
    name, text = read_small_file(source, "a layout")
    try:
        values = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not a layout: it is not JSON ({error}).") from None
    return checked_layout(values, f"The layout {name}")


def read_amendments(source: str | PathLike[str]) -> Amendments:
    """What people changed in a count, as the site saves it."""
    name, text = read_small_file(source, "a count's amendments")
    try:
        return Amendments.model_validate_json(text)
    except ValidationError as error:
        fault = error.errors()[0]
        where = "".join(f"{step}: " for step in fault["loc"] if isinstance(step, str))
        raise InputError(f"{name} holds no amendments to a count: {where}{cause_of(fault)}.") from None


def layout_text(layout: Layout) -> str:
    """The content of a layout's file."""
    return layout.model_dump_json(indent=2) + "\n"
