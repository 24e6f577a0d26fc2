"""Where two results of one video differ. It takes no labels, and says nothing of which is right."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.tracks import Tracks
from tracking.evaluation import clear, identity
from tracking.evaluation.matching import Matching
from tracking.evaluation.mistakes import Mistakes
from tracking.evaluation.pairs import Pairs


@dataclass(frozen=True)
class Parting:
    """A frame in which one result goes on with an id, and the other changes its own."""

    frame: int
    first_ids: list[int]
    second_ids: list[int]


@dataclass(frozen=True, eq=False)
class Disagreement:
    """The differences between a first result and a second."""

    agreement: float
    """Their IDF1 against each other."""
    partings: list[Parting]
    only_first: Ints
    only_second: Ints
    """Stretches with a box in just one result, as rows of first frame, last frame, id, boxes."""


def disagreement(first: Tracks, second: Tracks, matching: Matching) -> Disagreement:
    """Match the two as CLEAR would, and read the matches from both sides."""
    pairs = Pairs.find(first, second, matching)
    matches = clear.match(pairs)
    frames, ids = first.frame[matches.truth_row], (first.id[matches.truth_row], second.id[matches.result_row])
    involved: dict[int, tuple[set[int], set[int]]] = defaultdict(lambda: (set(), set()))
    for side, (steady, other) in enumerate((ids, ids[::-1])):
        order = np.lexsort((frames, steady))
        changes = np.flatnonzero((np.diff(steady[order]) == 0) & (np.diff(other[order]) != 0))
        for before, after in zip(order[changes], order[changes + 1], strict=True):
            involved[int(frames[after])][side].add(int(steady[after]))
            involved[int(frames[after])][1 - side].update(other[[before, after]].tolist())
    boxes = len(first) + len(second)
    unmatched = Mistakes.of(first, second, matches)
    return Disagreement(
        2 * identity.true_positives(pairs) / boxes if boxes else 1.0,
        [Parting(frame, sorted(a), sorted(b)) for frame, (a, b) in sorted(involved.items())],
        unmatched.misses,
        unmatched.false_boxes,
    )
