"""Score a result against labels, and combine the scores of several videos."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from tracking.core.tracks import Tracks
from tracking.core.truth import Truth
from tracking.evaluation import clear, hota, identity, streaming
from tracking.evaluation.matching import Matching, Overlap
from tracking.evaluation.mistakes import Mistakes
from tracking.evaluation.offset import offset_notes
from tracking.evaluation.pairs import Pairs
from tracking.evaluation.scope import in_scope

_SHOWN_COUNTS = ("IDSW", "Frag", "MT", "PT", "ML", "TP", "IDTP", "labels", "boxes", "objects", "ids")


class Tally(TypedDict):
    """Sums from which every metric follows. They add up over videos, and JSON can hold them."""

    counts: dict[str, int]
    sums: dict[str, float]
    hota: list[list[float]]


@dataclass(frozen=True, eq=False)
class Report:
    """How a result scored, where it went wrong, and what was left out of the scoring."""

    tally: Tally
    mistakes: Mistakes
    notes: tuple[str, ...]

    @property
    def metrics(self) -> dict[str, float]:
        """Every metric by name; see `glossary`."""
        return combined([self.tally])


def score(
    truth: Truth | Tracks,
    result: Tracks,
    matching: Matching | None = None,
    *,
    every: int | None = None,
    is_whole: bool = False,
) -> Report:
    """Score from the first labelled frame to the last, or all frames if the truth `is_whole`.

    `every` overrides how far apart the labelled frames seem to be.
    """
    matching = matching or Overlap()
    labels, boxes, notes = in_scope(
        truth if isinstance(truth, Truth) else Truth(truth), result, matching, every, is_whole
    )
    pairs = Pairs.find(labels, boxes, matching)
    matches = clear.match(pairs)
    precisions = clear.frame_precisions(pairs, matches)
    counts = {
        "labels": len(labels),
        "boxes": len(boxes),
        "objects": len(np.unique(labels.id)),
        "ids": len(np.unique(boxes.id)),
        "TP": len(matches.truth_row),
        "IDSW": len(matches.switches),
        "Frag": matches.fragmentations,
        "IDTP": identity.true_positives(pairs),
        "matched_frames": len(precisions),
        **dict(zip(("MT", "PT", "ML"), clear.coverage(pairs, matches), strict=True)),
    }
    sums = {"similarity": float(matches.similarity.sum()), "frame_precision": float(precisions.sum())}
    tally = Tally(counts=counts, sums=sums | streaming.sums(pairs), hota=hota.sums(pairs).tolist())
    return Report(tally, Mistakes.of(labels, boxes, matches), (*notes, *offset_notes(labels, boxes, matches)))


def combined(tallies: Iterable[Tally]) -> dict[str, float]:
    """The metrics of one or more videos taken together: counts are added, and ratios formed last."""
    parts = list(tallies)
    count = {name: sum(part["counts"][name] for part in parts) for name in parts[0]["counts"]}
    total = {name: sum(part["sums"][name] for part in parts) for name in parts[0]["sums"]}
    labels, boxes, found, identified = (count[name] for name in ("labels", "boxes", "TP", "IDTP"))
    false = boxes - found
    ratios = {
        "MOTA": (found - false - count["IDSW"], labels),
        "MOTP": (total["similarity"], found),
        "MODA": (found - false, labels),
        "MODP": (total["frame_precision"], count["matched_frames"]),
        "precision": (found, boxes),
        "recall": (found, labels),
        "IDF1": (2 * identified, labels + boxes),
        "IDP": (identified, boxes),
        "IDR": (identified, labels),
    }
    return (
        hota.metrics(np.sum([part["hota"] for part in parts], axis=0), labels, boxes)
        | {name: part / max(whole, 1) for name, (part, whole) in ratios.items()}
        | {"FP": false, "FN": labels - found}
        | {name: count[name] for name in _SHOWN_COUNTS}
        | streaming.metrics(total)
    )
