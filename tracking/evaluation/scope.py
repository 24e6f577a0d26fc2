"""Which of a result's rows are scored at all."""

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.errors import InputError
from tracking.core.tracks import Tracks
from tracking.core.truth import Truth
from tracking.evaluation.matching import Matching
from tracking.evaluation.pairs import Pairs


def in_scope(
    truth: Truth, result: Tracks, matching: Matching, every: int | None = None, is_whole: bool = False
) -> tuple[Tracks, Tracks, list[str]]:
    """The labels and the boxes to score, and a sentence on each kind that was left out.

    If the truth `is_whole`, a frame without labels is empty, not unlabelled.
    """
    if every is not None and not 1 <= every < 2**31:
        raise InputError(f"Labels cannot be on every {every}th frame: give a number from 1.")
    labelled = np.unique(np.concatenate([truth.tracks.frame, truth.ignored.frame, truth.distractors.frame]))
    if not len(labelled):
        return truth.tracks, Tracks.of(), []
    first, last = int(labelled[0]), int(labelled[-1])
    labels, boxes, notes = truth.tracks, result if is_whole else result.between(first, last), []
    if outside := len(result) - len(boxes):
        notes.append(
            f"The labels span frames {first:,} to {last:,}; {outside:,} boxes outside were left out."
        )

    step = 1 if is_whole else every or _step(labelled)
    if step is None:
        boxes = boxes.select(np.isin(boxes.frame, labelled))
        notes.append(f"The labels skip frames, so only the {len(labelled):,} that have any were scored.")
    elif step > 1:
        labels, boxes = (rows.select((rows.frame - first) % step == 0) for rows in (labels, boxes))
        notes.append(f"The labels are on one frame in {step:,}, so only those frames were scored.")

    if set_aside := len(truth.ignored) + len(truth.distractors):
        forgiven = _on_distractors(truth, boxes, matching)
        boxes = boxes.select(~np.isin(np.arange(len(boxes)), forgiven))
        notes.append(
            f"{set_aside:,} labels are flagged as not to be found; "
            f"{len(forgiven):,} boxes on distractors were left out."
        )
    return labels, boxes, notes


def _step(labelled: Ints) -> int | None:
    """How far apart labelled frames are; None if they are apart, but unevenly."""
    gaps = np.diff(labelled)
    if len(gaps) < 2 or np.mean(gaps == 1) > 0.1:
        return 1
    step = int(np.gcd.reduce(gaps))
    return step if step > 1 and step == np.median(gaps) else None


def _on_distractors(truth: Truth, boxes: Tracks, matching: Matching) -> Ints:
    """The rows that go to a distractor when all labels compete for them, as in MOTChallenge."""
    if not len(truth.distractors):
        return np.empty(0, int)
    kinds = (truth.tracks, truth.ignored, truth.distractors)
    frame, ids, box = (
        np.concatenate([getattr(kind, name) for kind in kinds]) for name in ("frame", "id", "box")
    )
    is_distractor = (np.arange(len(frame)) >= len(frame) - len(truth.distractors))[np.lexsort((ids, frame))]
    pairs = Pairs.find(Tracks.of(frame, ids, box), boxes, matching).matchable()
    chosen = pairs.assign(lambda rows, _: pairs.similarity[rows])
    return pairs.result_row[chosen & is_distractor[pairs.truth_row]]
