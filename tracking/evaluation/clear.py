"""CLEAR MOT (Bernardin and Stiefelhagen, 2008), with MOTChallenge's counts of whole tracks."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.evaluation.pairs import Pairs

LOYALTY = 1000
"""What keeping the frame before's match is worth, against similarities of at most 1."""


@dataclass(frozen=True, eq=False)
class Matches:
    """The labels that were found, in order of true id and then frame."""

    truth_row: Ints
    result_row: Ints
    similarity: Floats
    switches: Ints
    """The matches whose found id differs from that of the same object's match before."""
    fragmentations: int


def match(pairs: Pairs) -> Matches:
    """Match frame by frame, keeping a match for as long as it stays good enough."""
    pairs = pairs.matchable()
    # A frame in which either side is empty breaks no match.
    step = np.searchsorted(np.intersect1d(pairs.truth.frame, pairs.result.frame), pairs.frame)
    before = _same_couple_a_step_before(pairs.couples.of_pair, step)
    chosen = pairs.assign(
        lambda frame, so_far: (
            LOYALTY * ((before[frame] >= 0) & so_far[before[frame]]) + pairs.similarity[frame]
        )
    )
    kept = np.flatnonzero(chosen)
    kept = kept[np.argsort(pairs.truth.id[pairs.truth_row[kept]], kind="stable")]
    truth_row, result_row = pairs.truth_row[kept], pairs.result_row[kept]
    same_object = np.diff(pairs.truth.id[truth_row]) == 0
    switches = np.flatnonzero(same_object & (np.diff(pairs.result.id[result_row]) != 0)) + 1
    fragmentations = int((same_object & (np.diff(step[kept]) > 1)).sum())
    return Matches(truth_row, result_row, pairs.similarity[kept], switches, fragmentations)


def coverage(pairs: Pairs, matches: Matches) -> tuple[int, int, int]:
    """How many objects were found for over 80% of their time, in between, and for under 20%."""
    _, index, rows = np.unique(pairs.truth.id, return_inverse=True, return_counts=True)
    share = np.bincount(index[matches.truth_row], minlength=len(rows)) / rows
    tracked, lost = int((share > 0.8).sum()), int((share < 0.2).sum())
    return tracked, len(rows) - tracked - lost, lost


def frame_precisions(pairs: Pairs, matches: Matches) -> Floats:
    """The mean similarity in each frame that has a match; MODP is their mean."""
    _, index, counts = np.unique(
        pairs.truth.frame[matches.truth_row], return_inverse=True, return_counts=True
    )
    return np.bincount(index, matches.similarity) / counts


def _same_couple_a_step_before(couple: Ints, step: Ints) -> Ints:
    order = np.argsort(couple, kind="stable")
    follows = (np.diff(couple[order]) == 0) & (np.diff(step[order]) == 1)
    before = np.full(len(couple), -1)
    before[order[1:][follows]] = order[:-1][follows]
    return before
