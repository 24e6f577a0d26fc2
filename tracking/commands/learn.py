"""`unbraid learn`."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tracking.commands.common import ReadOption, keep_inputs, print_warnings


def command(
    video: Annotated[Path, Argument(help="A video, or a folder or zip of images.")],
    truth: Annotated[Path, Argument(help="Its labels, in any format that `evaluate` reads.")],
    out: Annotated[Path, Option(metavar="FILE", help="Where the settings go, as JSON.")],
    detections: Annotated[
        Path | None, Option(metavar="FILE", help="Learn on these boxes, not on the detector's blobs.")
    ] = None,
    objects: Annotated[int | None, Option(metavar="N", help="N objects are there all the time.")] = None,
    fps: Annotated[float | None, Option(metavar="F", help="Replaces the file's frame rate.")] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="A setting of the detector. Repeatable.")
    ] = None,
    read: ReadOption = None,
) -> None:
    """Learn the likelihoods of merge-split and sliding-window from a labelled video."""
    from tracking.commands.progress_bars import progress_bars
    from tracking.formats.atomic import atomic_write
    from tracking.formats.reading import read_tracks, with_hints
    from tracking.formats.witnesses import Extent
    from tracking.pipeline.learning import DESCRIPTORS, learn_settings
    from tracking.pipeline.run import observed
    from tracking.settings import read_assignments, read_settings
    from tracking.video.footage import open_footage

    keep_inputs(out, video, truth, detections)
    flags = {name: value for name, value in {"objects": objects, "fps": fps}.items() if value is not None}
    settings = read_settings(read_assignments(assignments or []) | flags)
    footage = open_footage(video, fps=settings.fps)
    labels = read_tracks(with_hints(truth, read), video=Extent.of(footage))
    with (
        progress_bars() as progress,
        observed(video, detections, settings, DESCRIPTORS, progress) as (found, scene, _),
    ):
        learnt = learn_settings(found, scene, labels.as_truth().tracks)
    with atomic_write(out) as file:
        file.write(json.dumps(learnt, indent=1).encode() + b"\n")
    print_warnings([*labels.warnings, *scene.warnings, *found.warnings])
    print(f"Use it with: unbraid track VIDEO --tracker merge-split --settings {out}", file=sys.stderr)
