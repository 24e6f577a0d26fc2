"""A benchmark's scores as tables."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path

from tracking.evaluation.differences import difference
from tracking.evaluation.scores import combined
from tracking.formats.atomic import atomic_write
from tracking.formats.tables import Row, csv_line
from tracking.pipeline.benchmark.running import Tallies
from tracking.pipeline.benchmark.sequences import COMBINED

Scores = dict[str, dict[str, dict[str, float]]]
Rows = list[list[str]]
_PERCENTAGES = ("HOTA", "DetA", "AssA", "MOTA", "IDF1")
_COUNTS = ("IDSW", "FP", "FN")
_COMPARED = ("HOTA", "MOTA", "IDF1")
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}


def scores_of(tallies: Tallies) -> Scores:
    """Every metric by tracker, then by sequence and COMBINED."""
    return {
        tracker: {name: combined([tally]) for name, tally in own.items()}
        | ({COMBINED: combined(own.values())} if own else {})
        for tracker, own in tallies.items()
    }


def shown(tallies: Tallies) -> list[Rows]:
    """The main scores and, for several trackers, their differences. Each table's first row is its header."""
    scores = [["Tracker", "Sequence", *(f"{name} %" for name in _PERCENTAGES), *_COUNTS]] + [
        [
            tracker,
            name,
            *(f"{100 * found[key]:.1f}" for key in _PERCENTAGES),
            *(f"{found[key]}" for key in _COUNTS),
        ]
        for tracker, own in scores_of(tallies).items()
        for name, found in own.items()
    ]
    differences = [["Trackers", "Metric", "Difference in points", "95% interval over sequences"]] + [
        [f"{b} less {a}", metric, f"{100 * gap:+.1f}", _interval(low, high)]
        for a, b, metric, gap, low, high in _differences(tallies)
    ]
    return [rows for rows in (scores, differences) if len(rows) > 1]


def as_markdown(rows: Rows) -> str:
    """A table that is also easy to read as it stands."""
    rows = [[re.sub(r"[|<*\[`]", r"\\\g<0>", cell) for cell in row] for row in rows]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rule = ["-" * (width - 1) + "-:"[place > 1] for place, width in enumerate(widths)]
    pattern = " | ".join(f"{{:{'<>'[place > 1]}{width}}}" for place, width in enumerate(widths))
    return "\n".join(f"| {pattern.format(*row)} |" for row in (rows[0], rule, *rows[1:]))


def as_latex(rows: Rows) -> str:
    """A tabular for the package booktabs."""
    header, *body = (
        " & ".join(re.sub(r"[\\~^&%$#_{}]", lambda m: _LATEX.get(m[0], f"\\{m[0]}"), cell) for cell in row)
        + r" \\"
        for row in rows
    )
    start = rf"\begin{{tabular}}{{ll{'r' * (len(rows[0]) - 2)}}}"
    return "\n".join([start, r"\toprule", header, r"\midrule", *body, r"\bottomrule", r"\end{tabular}"])


def save_tables(tallies: Tallies, out: Path) -> None:
    """scores.csv with every metric, differences.csv, and what is `shown` as scores.md and scores.tex."""
    if not (tables := shown(tallies)):
        return
    rows = [
        {"tracker": tracker, "sequence": name} | found
        for tracker, own in scores_of(tallies).items()
        for name, found in own.items()
    ]
    differences = [[None if cell != cell else cell for cell in row] for row in _differences(tallies)]
    for name, content in {
        "scores.csv": _as_csv([*rows[0]], [[*row.values()] for row in rows]),
        "differences.csv": _as_csv(["a", "b", "metric", "difference", "low", "high"], differences),
        "scores.md": ("\n\n".join(map(as_markdown, tables)) + "\n").encode(),
        "scores.tex": ("\n\n".join(map(as_latex, tables)) + "\n").encode(),
    }.items():
        with atomic_write(out / name) as file:
            file.write(content)


def _as_csv(header: Row, rows: Sequence[Row]) -> bytes:
    return b"".join(map(csv_line, [header, *rows]))


def _differences(tallies: Tallies) -> Iterator[tuple[str, str, str, float, float, float]]:
    for a, b in combinations(filter(tallies.get, tallies), 2):
        for metric in _COMPARED:
            yield a, b, metric, *difference([*tallies[a].values()], [*tallies[b].values()], metric)


def _interval(low: float, high: float) -> str:
    return "needs two sequences" if math.isnan(low) else f"{100 * low:+.1f} to {100 * high:+.1f}"
