"""Which blobs came to their place by moving. An animal that rests did; a lamp that went on did not."""

import numpy as np

from tracking.core.arrays import Bools, Floats
from tracking.core.boxes import centres, iou

_PATIENCE_S = 3.0
"""A blob is remembered for so long, so that it is itself again after another has passed over it."""
_SAME_IOU = 0.3
_RECORD = np.dtype([("box", float, 4), ("origin", float, 2), ("has_moved", bool), ("seen_s", float)])


class Movers:
    """Follows blobs from frame to frame by their overlap."""

    def __init__(self) -> None:
        self._records = np.zeros(0, _RECORD)
        self._trusts = False

    def trust_next(self) -> None:
        """Take the next frame's blobs for objects, moved or not: a survey has singled them out."""
        self._trusts = True

    def among(self, boxes: Floats, time_s: float) -> Bools:
        """Whether each of the next frame's boxes has moved by its own width, or was trusted."""
        known = self._records[self._records["seen_s"] >= time_s - _PATIENCE_S]
        new = np.zeros(len(boxes), _RECORD)
        new["box"], new["origin"], new["seen_s"] = boxes, centres(boxes), time_s
        if len(known) and len(boxes):
            overlap = iou(boxes[:, None], known["box"])
            best, is_known = overlap.argmax(axis=1), overlap.max(axis=1) > 0
            for name in ("origin", "has_moved"):
                new[name][is_known] = known[name][best[is_known]]
            known = known[overlap.max(axis=0) < _SAME_IOU]
        new["has_moved"] |= np.hypot(*(centres(boxes) - new["origin"]).T) > boxes[:, 2:].min(axis=1)
        new["has_moved"] |= self._trusts
        self._trusts = False
        self._records = np.concatenate([known, new])
        return new["has_moved"]
