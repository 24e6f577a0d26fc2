"""`unbraid convert`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tracking.commands.common import FpsOption, ReadOption, TracksArgument, keep_inputs, print_warnings
from tracking.core.errors import InputError


def command(
    tracks: TracksArgument,
    out: Annotated[Path, Argument(help="The file to write.")],
    format: Annotated[
        str, Option(metavar="NAME", help="mot, csv, detailed, xlsx, cvat, deeplabcut or petrack.")
    ],
    fps: FpsOption = None,
    layout: Annotated[
        Path | None, Option(metavar="FILE", help="For petrack: a layout with a calibration.")
    ] = None,
    ground: Annotated[
        Path | None, Option(metavar="CALIBRATION.xml", help="For petrack: a Tsai calibration, to place feet.")
    ] = None,
    read: ReadOption = None,
) -> None:
    """Write tracks in another tool's format."""
    from tracking.core.layout import Layout
    from tracking.formats.atomic import atomic_write
    from tracking.formats.hints import Ambiguous
    from tracking.formats.layout_file import read_layout
    from tracking.formats.reading import with_hints
    from tracking.formats.tsai import read_tsai
    from tracking.formats.writing import format_named, write_tracks
    from tracking.pipeline.results import tracks_in

    wanted = format_named(format)
    if layout and ground:
        raise InputError("Give --layout or --ground, not both.")
    keep_inputs(out, tracks, layout, ground)
    source = tracks_in(with_hints(tracks, read), fps)
    drawn = Layout(calibration=read_tsai(ground, source.size), anchor="feet") if ground else Layout()
    if layout:
        drawn = read_layout(layout).fitted_to(*source.size) if source.size else read_layout(layout)
    if source.scale and drawn.calibration is None:
        drawn = Layout(calibration=source.scale.calibration())
    if source.plan and not wanted.needs_calibration:
        unit = source.plan.unit
        cause = f"{tracks} is in {unit}, and {format} in pixels. How many pixels make 1 {unit}?"
        raise Ambiguous(cause, "scale", "12.5")
    if wanted.needs_calibration and drawn.calibration is None:
        raise InputError(
            f"{format} is in metres, so {tracks} needs a calibration. Give --layout or --ground."
        )
    if wanted.needs_times and source.timeline is None:
        raise InputError(f"{format} holds times, and {tracks} has no frame rate. Give --fps.")

    with atomic_write(out) as file:
        write_tracks(
            file,
            format,
            source.tracks,
            source.timeline,
            names=source.names,
            classes=source.classes,
            calibration=drawn.calibration,
            by_feet=drawn.anchor == "feet",
        )
    print_warnings(source.cautions)
    if set_aside := len(source.ignored) + len(source.distractors):
        print_warnings([f"{set_aside:,} labels that {tracks} flags as ignored were left out."])
    print(f"{len(source.tracks):,} boxes written to {out}", file=sys.stderr)
