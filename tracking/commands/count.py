"""`unbraid count`."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tracking.commands.common import (
    File,
    FpsOption,
    TracksArgument,
    issue_warnings,
    print_warnings,
    tracks_in,
)
from tracking.core.errors import InputError

if TYPE_CHECKING:
    from tracking.formats.track_file import TrackFile
    from tracking.pipeline.run import Run


def count(
    tracks: "File | Run", line: Sequence[float], *, fps: float | None = None, anchor: str = "centre"
) -> dict[str, Any]:
    """The `total`, `forward` and `backward` crossings of the line x1, y1, x2, y2, and the `crossings`.

    Forward is from the left to the right of someone who walks from the first point to the second.
    """
    file = tracks_in(tracks, fps)
    issue_warnings(file.warnings)
    return _count(file, line, anchor)


def command(
    tracks: TracksArgument,
    line: Annotated[
        str,
        Option(
            metavar="X1,Y1,X2,Y2",
            help="In pixels. Forward is from left to right as you walk from the first point to the second.",
        ),
    ],
    fps: FpsOption = None,
    anchor: Annotated[str, Option(metavar="centre|feet", help="The point of a box that crosses.")] = "centre",
    as_json: Annotated[bool, Option("--json", help="Print the counts and each crossing as JSON.")] = False,
) -> None:
    """Count the crossings of a line, in each direction."""
    try:
        x1, y1, x2, y2 = map(float, line.split(","))
    except ValueError:
        raise InputError(f"--line takes four numbers, X1,Y1,X2,Y2, not {line!r}.") from None
    file = tracks_in(tracks, fps)
    counts = _count(file, (x1, y1, x2, y2), anchor)
    print_warnings(file.warnings)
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
