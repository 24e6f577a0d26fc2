"""What the commands have in common."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tracking.core.errors import InputError

TracksArgument = Annotated[Path, Argument(help="A `track` folder, or a file in any format that is read.")]
FpsOption = Annotated[float | None, Option(metavar="F", help="Replaces or supplies the frame rate.")]
ReadOption = Annotated[
    list[str] | None,
    Option("--read", metavar="KEY=VALUE", help="What a file leaves open, when you are asked. Repeatable."),
]


def keep_inputs(out: Path, *inputs: Path | None) -> None:
    """Refuse to write over an input, or over a file of an input folder that is read."""
    from tracking.formats.bundles import KNOWN_FILES

    paths = [path / member for path in inputs if path for member in ("", *KNOWN_FILES)]
    if out.exists() and any(path.exists() and out.samefile(path) for path in paths):
        raise InputError(f"{out} is the input, and would be overwritten. Write to another file.")


def print_warnings(messages: Iterable[str]) -> None:
    """Tell the user of a command, once each."""
    for message in dict.fromkeys(messages):
        print(f"Warning: {message}", file=sys.stderr, flush=True)


def check_folder(out: Path) -> None:
    """Refuse a folder that cannot be written: better now than after an hour of tracking."""
    nearest = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
    if not nearest.is_dir():
        raise InputError(f"Cannot write into {out}: {nearest} is not a folder.")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"Cannot write into {out}: no permission.")


def numbers_in(flag: str, form: str, text: str) -> list[float]:
    """The four or five numbers of a flag's value. `form` names them, as in "X,Y,W,H"."""
    count = form.count(",") + 1
    with suppress(ValueError):
        if len(numbers := [float(each) for each in text.split(",")]) == count:
            return numbers
    words = {4: "four", 5: "five"}
    raise InputError(f"{flag} takes {words[count]} numbers, {form}, not {text!r}.")
