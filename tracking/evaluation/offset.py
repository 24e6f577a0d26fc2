"""Whether labels and a result seem to be a frame apart.

A table that counts from 0 and has no box in its first frame looks like one that counts from 1.
Only beside another file does the difference show.
"""

import numpy as np

from tracking.core.boxes import centres
from tracking.core.tracks import Tracks
from tracking.evaluation.clear import Matches

_LEAST_MATCHES = 30
_LEAST_GAIN = 0.1


def offset_notes(labels: Tracks, boxes: Tracks, matches: Matches) -> list[str]:
    """A sentence, if matched boxes are clearly nearer to their labels of the frame before or after."""
    frame, ids = labels.frame[matches.truth_row], labels.id[matches.truth_row]
    inner = 1 + np.flatnonzero((frame[2:] - frame[:-2] == 2) & (ids[2:] == ids[:-2]))
    if len(inner) < _LEAST_MATCHES:
        return []
    wanted, found = centres(labels.box[matches.truth_row]), centres(boxes.box[matches.result_row[inner]])
    before, own, after = (np.hypot(*(found - wanted[inner + step]).T).sum() for step in (-1, 0, 1))
    if min(before, after) >= (1 - _LEAST_GAIN) * own:
        return []
    side, suspect = ("after", "the result counts") if after < before else ("before", "the labels count")
    return [
        f"The boxes are {1 - min(before, after) / own:.0%} nearer to the labels of the frame {side}. "
        f"If {suspect} frames from 0, add 1 to them."
    ]
