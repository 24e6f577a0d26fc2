"""Layouts as JSON files."""

import json
from os import PathLike
from typing import IO

from tracking.core.errors import InputError
from tracking.core.layout import Layout, checked_layout
from tracking.formats.small_files import read_small_file


def read_layout(source: str | PathLike[str] | IO[bytes]) -> Layout:
    """A layout that the site saved, or one written by hand."""
    name, text = read_small_file(source, "a layout")
    try:
        values = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not a layout: it is not JSON ({error}).") from None
    return checked_layout(values, f"The layout {name}")


def layout_text(layout: Layout) -> str:
    """The content of a layout's file."""
    return layout.model_dump_json(indent=2) + "\n"
