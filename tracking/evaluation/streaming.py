"""The three measures of Henriques, Caseiro and Batista's paper on tracking in streamed video (section 4).

Each box is paired with its closest label. The paper leaves open whose labels make a track's boxes
correct; here they must be those of one object, so that a track which changes object is not correct.
"""

from collections.abc import Mapping

import numpy as np

from tracking.core.boxes import centres
from tracking.evaluation.pairs import Pairs

_LEAST_HIT_RATE = 0.9


def sums(pairs: Pairs) -> dict[str, float]:
    """What the measures are made of. These add up over videos."""
    pairs = pairs.matchable()
    order = np.lexsort((-pairs.similarity, pairs.result_row))
    closest = np.zeros(len(order), bool)
    closest[order[np.unique(pairs.result_row[order], return_index=True)[1]]] = True

    hit_rates = pairs.couples.sums(closest) / pairs.couples.result_rows
    correct = hit_rates > _LEAST_HIT_RATE
    labels, boxes = pairs.truth.box[pairs.truth_row[closest]], pairs.result.box[pairs.result_row[closest]]
    errors = np.hypot(*(centres(boxes) - centres(labels)).T) / np.hypot(*labels[:, 2:].T)
    return {
        "tracked_objects": len(np.unique(pairs.couples.truth_index[correct])),
        "correct_tracks": int(correct.sum()),
        "hit_rates": float(hit_rates[correct].sum()),
        "paired_boxes": len(errors),
        "position_errors": float(errors.sum()),
    }


def metrics(total: Mapping[str, float]) -> dict[str, float]:
    """Objects with a correct track; those tracks' mean share of correct boxes; the error in diagonals."""
    return {
        "tracked": int(total["tracked_objects"]),
        "hit_rate": total["hit_rates"] / max(total["correct_tracks"], 1),
        "position_error": total["position_errors"] / max(total["paired_boxes"], 1),
    }
