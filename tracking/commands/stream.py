"""`unbraid stream`."""

import os
import signal
import sys
from pathlib import Path
from threading import Event
from typing import Annotated

from typer import Argument, Option

from tracking.commands.common import print_warnings


def command(
    source: Annotated[
        str,
        Argument(
            help="A file, a camera's number, an RTSP or HTTP address, or - for boxes on standard input."
        ),
    ],
    window: Annotated[
        int | None,
        Option(metavar="FRAMES", help="How long a row stays open to revision. Default: 4 seconds."),
    ] = None,
    fps: Annotated[float | None, Option(metavar="F", help="Replaces the source's frame rate.")] = None,
    model: Annotated[str | None, Option(metavar="NAME|PATH", help="As for `track`.")] = None,
    detect_by: Annotated[
        str | None, Option("--source", metavar="auto|background|model|fused", help="As for `track`.")
    ] = None,
    classes: Annotated[str | None, Option(metavar="person,car", help="Keep only these classes.")] = None,
    give_up: Annotated[
        float | None,
        Option(metavar="SECONDS", min=0, help="End when the source is lost for so long. Default: never."),
    ] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Any other setting. Repeatable.")
    ] = None,
    settings: Annotated[Path | None, Option(metavar="FILE", help="Settings as JSON. Flags win.")] = None,
) -> None:
    """Track live, and print MOTChallenge rows as they become final. Ctrl-C prints the rest and ends."""
    stop = _stopped_by_signals()

    from tracking.pipeline.reuse import settings_for
    from tracking.settings import read_assignments
    from tracking.streaming.session import frames_of

    values = read_assignments(assignments or [])
    flags = {"window": window, "fps": fps, "model": model, "source": detect_by, "classes": classes}
    values |= {name: value for name, value in flags.items() if value is not None}
    video = [Path(source)] if settings and Path(source).is_file() else []
    values = settings_for(video, settings, values, lambda warning: print_warnings([warning])) | values
    try:
        for rows in frames_of(source, values, give_up, stop, lambda warning: print_warnings([warning])):
            sys.stdout.write("".join(row.as_mot() for row in rows))
            sys.stdout.flush()
    except BrokenPipeError:
        # The reader has had enough. Python would complain when it flushes again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _stopped_by_signals() -> Event:
    """The first signal asks the stream to end; a second one ends the process."""
    stop = Event()

    def ask_to_stop(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        stop.set()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, ask_to_stop)
    return stop
