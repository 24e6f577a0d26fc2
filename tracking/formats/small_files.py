"""The text of files that are small by nature, such as layouts and calibrations."""

from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from typing import IO

from tracking.core.errors import InputError
from tracking.core.text import text_of

MOST_BYTES = 2**23


def read_small_file(source: str | PathLike[str] | IO[bytes], kind: str) -> tuple[str, str]:
    """The file's name and its text. `kind` says what it should be, for messages."""
    is_path = isinstance(source, str | PathLike)
    name = str(source if is_path else getattr(source, "name", "The file"))
    try:
        with Path(source).open("rb") if isinstance(source, str | PathLike) else nullcontext(source) as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{name} is not {kind}: it is larger than {MOST_BYTES >> 20} MB.")
    return name, text_of(data, name).strip()
