"""When a file says that it began: in its name, or in its metadata."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime

_IN_NAME = re.compile(
    r"(?<!\d)(?P<year>(?:19|20)\d\d)[-_.]?(?P<month>\d\d)[-_.]?(?P<day>\d\d)(?:[-_ T.]{0,3}| at )"
    r"(?P<hour>\d\d)[-_.:h]?(?P<minute>\d\d)(?:[-_.:m]?(?P<second>\d\d))(?:\d{3})?(?!\d)"
)
_KEYS = ("com.apple.quicktime.creationdate", "creation_time", "date")
_FIRST_YEAR = 1990
"""A camera whose clock was never set says 1904, 1970 or 1980."""


def clock_in_name(name: str) -> datetime | None:
    """The first date with a time of day, such as 2026-05-04_07-00-00 or 20260504070000. It has no zone."""
    for found in _IN_NAME.finditer(name):
        with suppress(ValueError):
            return datetime(**{unit: int(digits) for unit, digits in found.groupdict().items()})  # type: ignore[arg-type]
    return None


def clock_in_metadata(metadata: Mapping[str, str]) -> datetime | None:
    """A container's time of creation, with its offset from UTC if it states one."""
    tags = {key.lower(): text for key, text in metadata.items()}
    for text in (tags[key] for key in _KEYS if ":" in tags.get(key, "")):
        with suppress(ValueError):
            if (clock := datetime.fromisoformat(text.strip())).year >= _FIRST_YEAR:
                return clock
    return None
