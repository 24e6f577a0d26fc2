"""`unbraid benchmark`."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tracking.commands.common import check_folder, print_warnings
from tracking.core.errors import InputError
from tracking.trackers.catalogue import DEFAULT_TRACKER


def command(
    folder: Annotated[
        Path, Argument(help="A folder of sequences, as MOTChallenge and DanceTrack have them.")
    ],
    trackers: Annotated[
        list[str] | None,
        Option("--tracker", metavar="NAME", help="A tracker to run, or MODULE:FUNCTION. Repeatable."),
    ] = None,
    results: Annotated[
        list[Path] | None, Option(metavar="DIR", help="A folder of SEQUENCE.txt to score. Repeatable.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Where the results, zips and tables go.")] = None,
    rules: Annotated[
        str | None, Option(metavar="mot17|mot20", help="Which classes count. By default the names tell.")
    ] = None,
    boxes_only: Annotated[
        bool, Option("--boxes-only", help="Where there is a det/det.txt, leave the pictures unread.")
    ] = False,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="A setting for all runs. Repeatable.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print every metric as JSON.")] = False,
) -> None:
    """Run and score trackers on every sequence of a benchmark."""
    from tracking.formats.hints import read_hints
    from tracking.pipeline.benchmark.running import run_benchmark
    from tracking.pipeline.benchmark.sequences import Sequence, sequences_in
    from tracking.pipeline.benchmark.tables import as_markdown, save_tables, scores_of, shown
    from tracking.settings import read_assignments

    def done(sequence: Sequence, warnings: list[str]) -> None:
        print_warnings(warnings)
        note = "" if sequence.has_labels else ", and has no gt/gt.txt to be scored against"
        print(f"{sequence.name} is done{note}.", file=sys.stderr, flush=True)

    sequences = sequences_in(folder, read_hints({"rules": rules and rules.lower()}).rules)
    if out is not None:
        check_folder(out)
    elif not any(sequence.has_labels for sequence in sequences):
        raise InputError(f"No sequence in {folder} has a gt/gt.txt. Give --out to keep results to submit.")
    chosen = list(dict.fromkeys(trackers or ([] if results else [DEFAULT_TRACKER])))
    settings = read_assignments(assignments or [])
    tallies = run_benchmark(sequences, chosen, results or [], settings, boxes_only, out, done)
    if out is not None:
        save_tables(tallies, out)
    print(json.dumps(scores_of(tallies)) if as_json else "\n\n".join(map(as_markdown, shown(tallies))))
