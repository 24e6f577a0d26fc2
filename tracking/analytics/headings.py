"""The names of columns in words."""

import re

_HEADINGS = {
    "id": "Track",
    "other_id": "With track",
    "bin_start_s": "From",
    "bin_end_s": "To",
    "time_s": "Moment",
    "start_s": "Start",
    "rest_s": "At rest (s)",
    "unobserved_share": "Not observed (%)",
    "objects": "In view",
    "run_name": "Run",
    "utc_offset_h": "Hours from UTC",
    "pcu": "Car units",
}
_UNITS = {"_px_per_s": "px/s", "_m_per_s": "m/s", "_px": "px", "_m": "m", "_cm": "cm", "_s": "s", "_deg": "°"}
_OF_A_SHAPE = re.compile(
    r"(?P<what>(time|distance)_in|(mean_visit|latency)_to|time_(near|facing|exploring))_(?P<name>.*)"
    r"(?P<unit>_(s|m|px))|(?P<plain>share_in|visits_to|objects_in|explorations_of)_(?P<bare>.*)"
)
"""A column that holds the name of a zone or an object."""


def heading(column: str) -> str:
    """A column's name in words. Names that users chose stay as they are."""
    if found := _OF_A_SHAPE.fullmatch(column):
        what = (found["what"] or found["plain"]).replace("_", " ").capitalize()
        return (
            f"{what} {found['name']} ({_UNITS[found['unit']]})"
            if found["what"]
            else f"{what} {found['bare']}"
        )
    suffix = next((suffix for suffix in _UNITS if column.endswith(suffix)), "")
    words = column.removesuffix(suffix).replace("_", " ") + (f" ({_UNITS[suffix]})" if suffix else "")
    return _HEADINGS.get(column) or words[:1].upper() + words[1:]
