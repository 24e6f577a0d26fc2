"""What the commands that read tracks have in common."""

import sys
import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from tracking.core.errors import InputError

if TYPE_CHECKING:
    from tracking.formats.track_file import TrackFile
    from tracking.pipeline.run import Run

File = str | PathLike[str]
TracksArgument = Annotated[Path, Argument(help="A `track` folder, or a file in any format that is read.")]
FpsOption = Annotated[float | None, Option(metavar="F", help="Replaces or supplies the frame rate.")]


def tracks_in(source: "File | Run", fps: float | None = None) -> "TrackFile":
    """The tracks of a file, a folder or a run that was not saved."""
    from tracking.formats.reading import read_tracks
    from tracking.formats.track_file import TrackFile

    if isinstance(source, str | PathLike):
        return read_tracks(source).at_rate(fps)
    scene = source.scene
    return TrackFile(
        source.name,
        "csv",
        source.tracks,
        timeline=scene.timeline,
        size=(scene.width, scene.height) if "survey" in source.seconds else None,
        frames=(scene.first_frame, scene.last_frame),
    ).at_rate(fps)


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


def issue_warnings(messages: Iterable[str]) -> None:
    """Tell the caller of a public function."""
    for message in dict.fromkeys(messages):
        warnings.warn(message, stacklevel=3)
