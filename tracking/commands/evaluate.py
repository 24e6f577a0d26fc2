"""`unbraid evaluate`, and the same from Python."""

import json
import sys
import warnings
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from tracking.core.errors import InputError

if TYPE_CHECKING:
    from tracking.evaluation.matching import Matching
    from tracking.pipeline.run import Run

File = str | PathLike[str]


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
    metrics, notes = _scored(truth, result, _matching(within, ground), every)
    for note in notes:
        warnings.warn(note, stacklevel=2)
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
    matching = _matching(within, ground)
    metrics, notes = _scored(truth, result, matching, every)
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)
    print(json.dumps(metrics) if as_json else _table(metrics, matching))


def _matching(within: float | None, ground: File | None) -> "Matching":
    from tracking.evaluation.matching import OnGround, Overlap, Within
    from tracking.formats.tsai import read_tsai

    if within is not None and ground is not None:
        raise InputError("Give --within or --ground, not both.")
    if ground is not None:
        return OnGround(read_tsai(ground))
    return Overlap() if within is None else Within(within)


def _scored(
    truth: File, result: "File | Run", matching: "Matching", every: int | None
) -> tuple[dict[str, float], list[str]]:
    from tracking.evaluation.scores import score
    from tracking.formats.reading import read_tracks

    labels = read_tracks(truth)
    notes, size = list(labels.warnings), None
    if isinstance(result, str | PathLike):
        found = read_tracks(result)
        tracks, size = found.tracks, found.size
        notes += found.warnings
    else:
        tracks = result.tracks
    if size and labels.size and size != labels.size:
        sizes = " and ".join(f"{width} by {height}" for width, height in (labels.size, size))
        notes.append(f"The labels and the result are for pictures of different sizes: {sizes}.")
    report = score(labels.as_truth(), tracks, matching, every=every)
    return report.metrics, [*notes, *report.notes]


def _table(metrics: dict[str, float], matching: "Matching") -> str:
    from tracking.evaluation.glossary import FAMILIES, as_shown

    families = (
        "\n".join(f"{name:<14}{as_shown(metrics[name]):>10}  {meaning}" for name, _, meaning in family)
        for family in FAMILIES.values()
    )
    return "\n\n".join([f"Scored so that {matching}.", *families])
