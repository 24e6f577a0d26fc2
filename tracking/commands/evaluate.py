"""`unbraid evaluate`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from tracking.commands.common import print_warnings

if TYPE_CHECKING:
    from tracking.evaluation.matching import Matching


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
    from tracking.pipeline.scoring import scored

    metrics, matching, notes = scored(truth, result, within, ground, every)
    print_warnings(notes)
    print(json.dumps(metrics) if as_json else _table(metrics, matching))


def _table(metrics: dict[str, float], matching: "Matching") -> str:
    from tracking.evaluation.glossary import FAMILIES, as_shown

    families = (
        "\n".join(f"{name:<14}{as_shown(metrics[name]):>10}  {meaning}" for name, _, meaning in family)
        for family in FAMILIES.values()
    )
    return "\n\n".join([f"Scored so that {matching}.", *families])
