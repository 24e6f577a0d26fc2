"""`unbraid count`."""

import json
import sys
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from tracking.core.errors import InputError

if TYPE_CHECKING:
    from tracking.formats.track_file import TrackFile


def count(
    tracks: str | PathLike[str], line: Sequence[float], *, fps: float | None = None, anchor: str = "centre"
) -> dict[str, Any]:
    """The `total`, `forward` and `backward` crossings of the line x1, y1, x2, y2, and the `crossings`.

    Forward is from the left to the right of someone who walks from the first point to the second.
    """
    from tracking.formats.reading import read_tracks

    return _count(read_tracks(tracks).at_rate(fps), line, anchor)


def command(
    tracks: Annotated[Path, Argument(metavar="TRACKS", help="A `track` folder or a file of tracks.")],
    line: Annotated[
        str,
        Option(
            metavar="X1,Y1,X2,Y2",
            help="In pixels. Forward is from left to right as you walk from the first point to the second.",
        ),
    ],
    fps: Annotated[float | None, Option(metavar="F", help="Replaces or supplies the frame rate.")] = None,
    anchor: Annotated[str, Option(metavar="centre|feet", help="The point of a box that crosses.")] = "centre",
    as_json: Annotated[bool, Option("--json", help="Print the counts and each crossing as JSON.")] = False,
) -> None:
    """Count the crossings of a line, in each direction."""
    from tracking.formats.reading import read_tracks

    try:
        x1, y1, x2, y2 = map(float, line.split(","))
    except ValueError:
        raise InputError(f"--line takes four numbers, X1,Y1,X2,Y2, not {line!r}.") from None
    file = read_tracks(tracks).at_rate(fps)
    counts = _count(file, (x1, y1, x2, y2), anchor)
    for warning in file.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    summary = "{total} in all: {forward} forward, {backward} backward".format_map(counts)
    print(json.dumps(counts, indent=2) if as_json else summary)


def _count(file: "TrackFile", line: Sequence[float], anchor: str) -> dict[str, Any]:
    from tracking.analytics.passages import crossings
    from tracking.analytics.paths import paths_of
    from tracking.core.layout import checked_layout
    from tracking.core.timeline import Timeline

    shape = {"name": ",".join(map("{:g}".format, line)), "points": (line[:2], line[2:])}
    layout = checked_layout({"anchor": anchor.replace("center", "centre"), "lines": [shape]}, "The line")
    timeline = file.timeline or Timeline.steady(int(file.tracks.frame.max(initial=0)), 1)
    events: list[dict[str, Any]] = []
    for paths in paths_of(file.tracks, timeline, layout):
        rows, forward, _ = crossings(paths, layout.lines[0])
        events += [
            {
                "id": int(paths.ids[paths.track[row]]),
                "frame": int(paths.frame[row]),
                "time_s": round(float(paths.time_s[row]), 6) if file.timeline else None,
                "direction": "forward" if is_forward else "backward",
            }
            for row, is_forward in zip(rows, forward, strict=True)
        ]
    events.sort(key=lambda event: event["frame"])
    forwards = sum(event["direction"] == "forward" for event in events)
    return {
        "total": len(events),
        "forward": forwards,
        "backward": len(events) - forwards,
        "crossings": events,
    }
