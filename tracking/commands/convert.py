"""`unbraid convert`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tracking.core.errors import InputError


def command(
    tracks: Annotated[Path, Argument(help="A `track` folder, or a file in any format that is read.")],
    out: Annotated[Path, Argument(help="The file to write.")],
    format: Annotated[str, Option(metavar="NAME", help="mot, csv, xlsx, cvat, deeplabcut or petrack.")],
    fps: Annotated[float | None, Option(metavar="F", help="Replaces or supplies the frame rate.")] = None,
    layout: Annotated[
        Path | None, Option(metavar="FILE", help="For petrack: a layout with a calibration.")
    ] = None,
    ground: Annotated[
        Path | None, Option(metavar="CALIBRATION.xml", help="For petrack: a Tsai calibration, to place feet.")
    ] = None,
) -> None:
    """Write tracks in another tool's format."""
    from tracking.core.layout import Layout
    from tracking.formats.atomic import atomic_write
    from tracking.formats.layout_file import read_layout
    from tracking.formats.reading import read_tracks
    from tracking.formats.tsai import read_tsai
    from tracking.formats.writing import format_named, write_tracks

    wanted = format_named(format)
    if layout and ground:
        raise InputError("Give --layout or --ground, not both.")
    if out.exists() and tracks.exists() and out.samefile(tracks):
        raise InputError(f"{out} is the input. Write to another file: no format holds all that another does.")
    source = read_tracks(tracks).at_rate(fps)
    drawn = Layout(calibration=read_tsai(ground), anchor="feet") if ground else Layout()
    if layout:
        drawn = read_layout(layout).fitted_to(*source.size) if source.size else read_layout(layout)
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
    for warning in source.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    if set_aside := len(source.ignored) + len(source.distractors):
        print(f"Warning: {set_aside:,} labels that {tracks} flags as ignored were left out.", file=sys.stderr)
    print(f"{len(source.tracks):,} boxes written to {out}", file=sys.stderr)
