"""People who walk in rows that never meet, as MOTChallenge rows."""

import numpy as np


def walkers(count=3, frames=60):
    return np.array(
        [
            [frame, id, 20 + 10 * id + 3 * frame, 75 * id, 30, 60, 1]
            for frame in range(1, frames + 1)
            for id in range(1, count + 1)
        ],
        float,
    )


def unnamed(rows):
    return np.column_stack([rows[:, 0], np.full(len(rows), -1), rows[:, 2:]])


def by_height(detections):
    """A tracker that is right for `walkers`."""
    return np.column_stack([detections[:, 0], (detections[:, 3] / 75).round(), detections[:, 2:]])
