"""`unbraid track`."""

import atexit
import gc
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tracking.commands.common import ReadOption, check_folder, numbers_in, print_warnings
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
    example: Annotated[
        list[str] | None,
        Option(metavar="FRAME,X,Y,W,H", help="The box of one object in a frame. Repeatable."),
    ] = None,
    background: Annotated[Path | None, Option(metavar="IMAGE", help="A picture of the empty scene.")] = None,
    overlay: Annotated[
        bool, Option("--overlay", help="Also write overlay.mp4, the video with its tracks.")
    ] = False,
    keep_detections: Annotated[
        bool, Option("--keep-detections", help="Also write detections.txt, the boxes before tracking.")
    ] = False,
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
    sys.setswitchinterval(5e-4)  # so that the threads that decode do not wait long for the one that imports
    from tracking.api import track
    from tracking.commands.progress_bars import progress_bars
    from tracking.pipeline.looking import save_detections, save_overlay
    from tracking.pipeline.reuse import settings_for
    from tracking.pipeline.warming import compiling_ahead
    from tracking.settings import read_assignments, read_settings

    flags: dict[str, object] = {"tracker": tracker and plugged_in(tracker), "objects": objects, "fps": fps}
    flags |= {"model": model, "source": source, "classes": classes}
    flags |= {"examples": [numbers_in("--example", "FRAME,X,Y,W,H", text) for text in example or []] or None}
    given = read_assignments(assignments or []) | {
        name: each for name, each in flags.items() if each is not None
    }
    chosen = read_settings(
        settings_for(video or [], settings, given, lambda text: print_warnings([text])) | given
    )
    ignored = (*chosen.ignore, *map(_rectangle, ignore or []))
    if overlay and not video:
        raise InputError("--overlay takes a video.")
    check_folder(out)
    first_run = compiling_ahead(lambda text: print(text, file=sys.stderr)) if video else nullcontext()
    with first_run, progress_bars() as progress:
        run = track(
            video or None,
            detections,
            background=background,
            read=read,
            progress=progress,
            **chosen.model_dump() | {"ignore": ignored},
        )
        run.save(out)
        if keep_detections:
            save_detections(run, out)
        if overlay:
            save_overlay(run, video or [], out, progress)
    print_warnings(run.warnings)
    count = int(run.tracks.id.max(initial=0))
    print(f"{count:,} track{'s' * (count != 1)} written to {out}", file=sys.stderr)
    print(run.verdict, file=sys.stderr)


def _rectangle(text: str) -> list[tuple[float, float]]:
    left, top, width, height = numbers_in("--ignore", "X,Y,W,H", text)
    if not (width > 0 and height > 0):
        raise InputError(f"--ignore {text}: the width and the height must be above 0.")
    return [(left, top), (left + width, top), (left + width, top + height), (left, top + height)]
