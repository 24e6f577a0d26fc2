"""`unbraid evaluate`, and the same from Python."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from tracking.commands.common import File, issue_warnings, print_warnings, tracks_in
from tracking.core.errors import InputError

if TYPE_CHECKING:
    from tracking.evaluation.matching import Matching
    from tracking.formats.track_file import TrackFile
    from tracking.pipeline.run import Run


def evaluate(
    truth: File,
    result: "File | Run",
    *,
    within: float | None = None,
    ground: File | None = None,
    every: int | None = None,
) -> dict[str, float]:
    """Every metric of a result by name: HOTA, MOTA, IDF1, IDSW and the rest of docs/metrics.md.

    Boxes match by overlap, unless `within` gives a distance between centres in pixels, or `ground` a Tsai
    calibration under which feet match within a metre. `every` says that one frame in so many is labelled.
    """
    metrics, _, notes = _scored(truth, result, within, ground, every)
    issue_warnings(notes)
    return metrics


def command(
    truth: Annotated[Path, Argument(help="The labels: a file in any format that is read, or a folder.")],
    result: Annotated[Path, Argument(help="The tracks to score: a `track` folder or a file.")],
    within: Annotated[
        float | None, Option(metavar="PX", help="Match centres within this distance, not boxes by overlap.")
    ] = None,
    ground: Annotated[
        Path | None, Option(metavar="CALIBRATION.xml", help="Match feet within 1 m, by a Tsai calibration.")
    ] = None,
    every: Annotated[
        int | None, Option(metavar="N", help="One frame in N is labelled. By default the labels tell.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Score tracks against labels: HOTA, identity and CLEAR."""
    metrics, matching, notes = _scored(truth, result, within, ground, every)
    print_warnings(notes)
    print(json.dumps(metrics) if as_json else _table(metrics, matching))


def _scored(
    truth: File, result: "File | Run", within: float | None, ground: File | None, every: int | None
) -> "tuple[dict[str, float], Matching, list[str]]":
    from tracking.evaluation.matching import OnGround, Overlap, Within
    from tracking.evaluation.scores import score
    from tracking.formats.tsai import read_tsai

    if within is not None and ground is not None:
        raise InputError("Give --within or --ground, not both.")
    labels, found = tracks_in(truth), tracks_in(result)
    matching: Matching = Overlap() if within is None else Within(within)
    if ground is not None:
        matching = OnGround(read_tsai(ground, labels.size or found.size))
    report = score(labels.as_truth(), found.tracks, matching, every=every)
    notes = [*labels.warnings, *found.warnings, *_misfits(labels, found), *report.notes]
    return report.metrics, matching, notes


def _misfits(labels: "TrackFile", found: "TrackFile") -> Iterator[str]:
    if found.size and labels.size and found.size != labels.size:
        sizes = " and ".join(f"{width} by {height}" for width, height in (labels.size, found.size))
        yield f"The labels and the result are for pictures of different sizes: {sizes}."
    if found.frames and (beyond := len(labels.tracks) - len(labels.tracks.between(*found.frames))):
        first, last = found.frames
        yield f"Only frames {first:,} to {last:,} were tracked. The {beyond:,} labels outside are misses."


def _table(metrics: dict[str, float], matching: "Matching") -> str:
    from tracking.evaluation.glossary import FAMILIES, as_shown

    families = (
        "\n".join(f"{name:<14}{as_shown(metrics[name]):>10}  {meaning}" for name, _, meaning in family)
        for family in FAMILIES.values()
    )
    return "\n\n".join([f"Scored so that {matching}.", *families])
