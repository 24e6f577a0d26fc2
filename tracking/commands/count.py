"""`unbraid count`."""

import json
from typing import Annotated

from typer import Option

from tracking.commands.common import FpsOption, ReadOption, TracksArgument, numbers_in, print_warnings


def command(
    tracks: TracksArgument,
    line: Annotated[
        str,
        Option(
            metavar="X1,Y1,X2,Y2",
            help="In pixels, or the file's own unit. Forward is left to right, looking along the line.",
        ),
    ],
    fps: FpsOption = None,
    anchor: Annotated[str, Option(metavar="centre|feet", help="The point of a box that crosses.")] = "centre",
    read: ReadOption = None,
    as_json: Annotated[bool, Option("--json", help="Print the counts and each crossing as JSON.")] = False,
) -> None:
    """Count the crossings of a line, in each direction."""
    from tracking.formats.reading import with_hints
    from tracking.pipeline.counting import counted
    from tracking.pipeline.results import tracks_in

    x1, y1, x2, y2 = numbers_in("--line", "X1,Y1,X2,Y2", line)
    file = tracks_in(with_hints(tracks, read), fps)
    counts = counted(file, (x1, y1, x2, y2), anchor)
    print_warnings([*file.cautions, *counts["warnings"]])
    summary = "{total} in all: {forward} forward, {backward} backward".format_map(counts)
    if file.classes:
        summary += "".join(f"\n{total} {name}" for name, total in counts["by_class"].items())
    print(json.dumps(counts, indent=2) if as_json else summary)
