"""`unbraid track`."""

import atexit
import gc
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tracking.commands.common import ReadOption, check_folder, print_warnings
from tracking.core.errors import InputError
from tracking.trackers.catalogue import DEFAULT_TRACKER, TRACKERS, plugged_in


def command(
    out: Annotated[Path, Option(metavar="DIR", help="Where the tracks and run.json go.")],
    video: Annotated[
        list[Path] | None,
        Argument(help="A video, the files of one recording in order, or a folder or zip of images."),
    ] = None,
    tracker: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help=f"One of {', '.join(TRACKERS)}, or MODULE:FUNCTION. The default is {DEFAULT_TRACKER}.",
        ),
    ] = None,
    detections: Annotated[
        Path | None, Option(metavar="FILE", help="Another detector's boxes in place of the detector.")
    ] = None,
    model: Annotated[
        str | None,
        Option(metavar="NAME|PATH", help="An installed model, an ONNX file or a folder. See `models`."),
    ] = None,
    source: Annotated[
        str | None,
        Option(metavar="auto|background|model|fused", help="With auto, a model is used as far as it helps."),
    ] = None,
    classes: Annotated[str | None, Option(metavar="person,car", help="Keep only these classes.")] = None,
    objects: Annotated[int | None, Option(metavar="N", help="N objects are there all the time.")] = None,
    fps: Annotated[float | None, Option(metavar="F", help="Replaces the file's frame rate.")] = None,
    ignore: Annotated[
        list[str] | None, Option(metavar="X,Y,W,H", help="Detect nothing in this rectangle. Repeatable.")
    ] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Any other setting. Repeatable.")
    ] = None,
    settings: Annotated[
        Path | None, Option(metavar="FILE", help="Settings as JSON, or an earlier run.json. Flags win.")
    ] = None,
    read: ReadOption = None,
) -> None:
    """Follow every moving thing in a video."""
    # Loading Numba and SciPy makes a million objects that live for ever; searching them for cycles is waste.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    from tracking.api import track
    from tracking.commands.progress_bars import progress_bars
    from tracking.pipeline.reuse import settings_for
    from tracking.settings import read_assignments, read_settings

    flags = {"tracker": tracker and plugged_in(tracker), "objects": objects, "fps": fps}
    flags |= {"model": model, "source": source, "classes": classes}
    given = read_assignments(assignments or []) | {
        name: each for name, each in flags.items() if each is not None
    }
    chosen = read_settings(
        settings_for(video or [], settings, given, lambda text: print_warnings([text])) | given
    )
    ignored = (*chosen.ignore, *map(_rectangle, ignore or []))
    check_folder(out)
    with progress_bars() as progress:
        run = track(
            video or None,
            detections,
            read=read,
            progress=progress,
            **chosen.model_dump() | {"ignore": ignored},
        )
    run.save(out)
    print_warnings(run.warnings)
    count = int(run.tracks.id.max(initial=0))
    print(f"{count:,} track{'s' * (count != 1)} written to {out}", file=sys.stderr)
    print(run.verdict, file=sys.stderr)


def _rectangle(text: str) -> list[tuple[float, float]]:
    try:
        left, top, width, height = map(float, text.split(","))
    except ValueError:
        raise InputError(f"--ignore takes four numbers, X,Y,W,H, not {text!r}.") from None
    if not (width > 0 and height > 0):
        raise InputError(f"--ignore {text}: the width and the height must be above 0.")
    return [(left, top), (left + width, top), (left + width, top + height), (left, top + height)]
