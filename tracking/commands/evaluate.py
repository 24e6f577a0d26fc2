"""`unbraid evaluate`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from tracking.commands.common import ReadOption, print_warnings

if TYPE_CHECKING:
    from tracking.evaluation.losses import Losses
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
    why: Annotated[
        bool, Option("--why", help="Split the lost HOTA by cause, with the worst moments.")
    ] = False,
    against: Annotated[
        Path | None, Option(metavar="RESULT", help="As --why, with a second result beside the first.")
    ] = None,
    detections: Annotated[
        Path | None, Option(metavar="FILE", help="As --why, with the boxes that the tracker was given.")
    ] = None,
    read: ReadOption = None,
    read_truth: Annotated[
        list[str] | None, Option(metavar="KEY=VALUE", help="As --read, for the labels. Repeatable.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Score tracks against labels: HOTA, identity and CLEAR."""
    from tracking.formats.reading import with_hints
    from tracking.pipeline.scoring import Scoring, kept_detections

    results = [result, against] if against else [result]
    labels = with_hints(truth, read_truth)
    scorings = [Scoring.of(labels, with_hints(each, read), within, ground, every) for each in results]
    metrics, notes = scorings[0].metrics()
    print_warnings(notes)
    explained = [
        (str(path), scoring.losses(detections or kept_detections(path)))
        for path, scoring in zip(results, scorings, strict=True)
        if why or against or detections
    ]
    if as_json:
        print(
            json.dumps(
                metrics | {key: found for key, (_, found) in zip(("why", "against"), explained, strict=False)}
            )
        )
    else:
        print(_table(metrics, scorings[0].matching), *(_causes(*each) for each in explained), sep="\n\n")


def _table(metrics: dict[str, float], matching: "Matching") -> str:
    from tracking.evaluation.glossary import FAMILIES, as_shown

    families = (
        "\n".join(f"{name:<14}{as_shown(metrics[name]):>10}  {meaning}" for name, _, meaning in family)
        for family in FAMILIES.values()
    )
    return "\n\n".join([f"Scored so that {matching}.", *families])


def _causes(name: str, found: "Losses") -> str:
    lines = [f"{name} has a HOTA of {found['HOTA']:.1%}. Mending one cause alone would add, in points:"]
    for loss in found["causes"]:
        worst = "; ".join(
            "id {id} in frames {first_frame}-{last_frame}".format_map(m) for m in loss["moments"][:3]
        )
        lines.append(f"{loss['title']:<22}{100 * loss['gain']:>+6.1f}  {worst}".rstrip())
    if found["ceiling"] is None:
        return "\n".join(
            [*lines, "Give --detections to split the misses, and to see what those boxes allow."]
        )
    return "\n".join([*lines, f"With perfect ids, these detections allow a HOTA of {found['ceiling']:.1%}."])
