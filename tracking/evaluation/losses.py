"""Why a result lost HOTA. Each cause is measured by mending it alone, and scoring again."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypedDict

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.detection_rows import DetectionRows
from tracking.core.tracks import Tracks
from tracking.evaluation import clear, hota
from tracking.evaluation.identity_faults import IdentityFaults
from tracking.evaluation.matching import THRESHOLD, Matching
from tracking.evaluation.mistakes import stretches
from tracking.evaluation.pairs import Pairs

CAUSES = {
    "undetected": "Never detected",
    "dropped": "Detected and dropped",
    "missed": "Missed",
    "false": "False",
    "placed": "Badly placed",
    "merge": "Switched in a merge",
    "gap": "Broken at a gap",
}
"""Without the detections, "missed" stands for the first two."""
_LEAST_SIMILARITY = 0.1
"""A box that is less like a label is a false one, not a badly placed one."""
_MOMENTS = 5


class Moment(TypedDict):
    """A stretch in which a cause struck. `id` is the true object's, or for a false box its own."""

    first_frame: int
    last_frame: int
    id: int


class Loss(TypedDict):
    """What mending one cause would add to HOTA, and its worst moments, worst first."""

    cause: str
    title: str
    gain: float
    moments: list[Moment]


class Losses(TypedDict):
    """All causes, worst first. Their gains need not add up to what was lost."""

    HOTA: float
    ceiling: float | None
    """The HOTA of the detections with perfect ids; None without them."""
    causes: list[Loss]


def losses(
    labels: Tracks, boxes: Tracks, matching: Matching, detections: DetectionRows | None = None
) -> Losses:
    """The causes for labels and boxes that are `in_scope`. `detections` are what the tracker was given."""
    pairing, own = _Pairing.of(labels, boxes, matching), _hota(labels, boxes, matching)
    is_missed = pairing.box_row < 0
    if detections is None:
        ceiling, mended = None, {"missed": pairing.with_boxes(is_missed, labels.box)}
    else:
        found = _Pairing.of(
            labels, Tracks.of(detections.frame, range(len(detections)), detections.box), matching
        )
        is_detected = found.similarity >= THRESHOLD
        ceiling = _ceiling(found, matching)
        mended = {
            "undetected": pairing.with_boxes(is_missed & ~is_detected, labels.box),
            "dropped": pairing.with_boxes(is_missed & is_detected, found.paired_boxes),
        }
    faults = IdentityFaults.of(labels, boxes, pairing.box_row, matching)
    mended |= {"false": pairing.without_false(), "placed": pairing.placed()}
    mended |= {"merge": faults.mended(in_merges=True), "gap": faults.mended(in_merges=False)}
    causes = [
        Loss(
            cause=cause,
            title=CAUSES[cause],
            gain=_hota(labels, result, matching) - own if len(moments) else 0.0,
            moments=[
                Moment(first_frame=int(first), last_frame=int(last), id=int(id))
                for first, last, id, _ in moments[np.argsort(-moments[:, 3], kind="stable")[:_MOMENTS]]
            ],
        )
        for cause, (result, moments) in mended.items()
    ]
    return Losses(HOTA=own, ceiling=ceiling, causes=sorted(causes, key=lambda loss: -loss["gain"]))


Mended = tuple[Tracks, Ints]
"""A result without one cause, and rows of first frame, last frame, id and weight where it struck."""


@dataclass(frozen=True, eq=False)
class _Pairing:
    """For each label, the row of the box that is meant for it or -1, and their similarity or 0."""

    labels: Tracks
    boxes: Tracks
    box_row: Ints
    similarity: Floats

    @classmethod
    def of(cls, labels: Tracks, boxes: Tracks, matching: Matching) -> "_Pairing":
        """CLEAR's matches, and then the best among what those leave over."""
        pairs = Pairs.find(labels, boxes, matching)
        matches = clear.match(pairs)
        left = pairs.select(
            (pairs.similarity >= _LEAST_SIMILARITY)
            & ~np.isin(pairs.truth_row, matches.truth_row)
            & ~np.isin(pairs.result_row, matches.result_row)
        )
        box_row, similarity = np.full(len(labels), -1), np.zeros(len(labels))
        for each in (matches, left.select(left.assign(lambda rows, _: left.similarity[rows]))):
            box_row[each.truth_row], similarity[each.truth_row] = each.result_row, each.similarity
        return cls(labels, boxes, box_row, similarity)

    @cached_property
    def paired_boxes(self) -> Floats:
        """Each label's box in the result, shape (labels, 4); its own where it has none."""
        paired = self.labels.box.copy()
        paired[self.box_row >= 0] = self.boxes.box[self.box_row[self.box_row >= 0]]
        return paired

    def without_false(self) -> Mended:
        is_false = ~np.isin(np.arange(len(self.boxes)), self.box_row)
        return self.boxes.select(~is_false), stretches(self.boxes, is_false)

    def placed(self) -> Mended:
        is_paired, box = self.box_row >= 0, self.boxes.box.copy()
        box[self.box_row[is_paired]] = self.labels.box[is_paired]
        is_off = is_paired & (self.similarity < 1 - 1e-6)
        worst = (
            is_off & (self.similarity <= np.quantile(self.similarity[is_off], 0.1))
            if is_off.any()
            else is_off
        )
        return replace(self.boxes, box=box), stretches(self.labels, worst)

    def with_boxes(self, wanted: Bools, places: Floats) -> Mended:
        """A box for each wanted label, under the id that its object has nearest in time, if that is free."""
        labels, boxes = self.labels, self.boxes
        spare = np.unique(labels.id, return_inverse=True)[1] + boxes.id.max(initial=0) + 1
        ids = spare.copy()
        for rows in labels.rows_by_id().values():
            if len(known := rows[self.box_row[rows] >= 0]):
                nearest = np.interp(labels.frame[rows], labels.frame[known], range(len(known))).round()
                ids[rows] = boxes.id[self.box_row[known[nearest.astype(int)]]]
        frame, ids = np.r_[boxes.frame, labels.frame[wanted]], np.r_[boxes.id, ids[wanted]]
        is_first = np.zeros(len(ids), bool)
        is_first[np.unique(np.column_stack([frame, ids]), axis=0, return_index=True)[1]] = True
        ids = np.where(is_first, ids, np.r_[boxes.id, spare[wanted]])
        return Tracks.of(frame, ids, np.vstack([boxes.box, places[wanted]])), stretches(labels, wanted)


def _ceiling(found: _Pairing, matching: Matching) -> float:
    """The detections that match a label, under its id, with gaps left open or filled, whichever is better."""
    labels, is_found = found.labels, found.similarity >= THRESHOLD
    box, is_between = found.paired_boxes.copy(), is_found.copy()
    for rows in labels.rows_by_id().values():
        if len(known := rows[is_found[rows]]):
            sides = (np.interp(labels.frame[rows], labels.frame[known], side) for side in box[known].T)
            box[rows], is_between[rows] = np.column_stack([*sides]), (rows >= known[0]) & (rows <= known[-1])
    return max(
        _hota(labels, replace(labels, box=box).select(rows), matching) for rows in (is_found, is_between)
    )


def _hota(labels: Tracks, boxes: Tracks, matching: Matching) -> float:
    return hota.metrics(hota.sums(Pairs.find(labels, boxes, matching)), len(labels), len(boxes))["HOTA"]
