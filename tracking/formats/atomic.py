"""Files that appear whole or not at all."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import IO

from tracking.core.errors import InputError


@contextmanager
def atomic_write(path: str | PathLike[str]) -> Iterator[IO[bytes]]:
    """A binary file that takes the path's place once the block ends without an error."""
    target = Path(path)
    in_place = target.exists() and not target.is_file()  # A pipe or a device must not be replaced.
    final = target.resolve()
    draft = target if in_place else final.with_name(f".{secrets.token_hex(8)}.part")
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            yield file
        if not in_place:
            draft.replace(final)
    except OSError as error:
        raise InputError(f"{target} cannot be written: {error.strerror or error}.") from error
    finally:
        if not in_place:
            with suppress(OSError):
                draft.unlink()
