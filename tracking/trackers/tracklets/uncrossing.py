"""Where two boxes pass through each other, one frame cannot tell a crossing from a rebound. A second can."""

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import centres, iou
from tracking.core.detections import Detections
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.tracklets.chains import chain_labels

_LEAST_IOU = 0.25
_CLEARLY_BETTER = 0.7
"""Futures are exchanged where that leaves less than this share of the misfit. More follows noise."""
_ROUNDS = 3
_PAIRS_AT_ONCE = 20_000


def uncrossed(successor: Ints, detections: Detections, steps: int) -> Ints:
    """Each row's successor or -1, with the futures of two that overlap exchanged where both go straighter so.

    A course is a line through the centres and sizes of `steps` rows before and as many after.
    """
    frame, box = detections.frame, detections.box
    pairs = np.transpose(overlapping_pairs(frame, box, frame, box))
    pairs = pairs[(pairs[:, 0] < pairs[:, 1]) & (successor[pairs] >= 0).all(axis=1)]
    pairs, successor = pairs[iou(*box[pairs.T]) > _LEAST_IOU], successor.copy()
    shape = np.c_[centres(box), box[:, 2:] / 2]
    for _ in range(_ROUNDS if len(pairs) else 0):
        parts = np.array_split(pairs, len(pairs) // _PAIRS_AT_ONCE + 1)
        gain = np.concatenate([_gain(part, successor, frame, shape, steps) for part in parts])
        strand, taken = chain_labels(successor), set[tuple[int, int]]()
        for pair in pairs[np.argsort(-gain)[: np.sum(gain > 0)]]:
            # An exchange outdates the gains around it, so each strand makes one in a while.
            moment = int(frame[pair[0]]) // steps
            if not any((one, moment) in taken for one in strand[pair].tolist()):
                taken.update((one, moment + lag) for one in strand[pair].tolist() for lag in (-1, 0, 1))
                successor[pair] = successor[pair[::-1]]
        if not taken:
            break
    return successor


def _gain(pairs: Ints, successor: Ints, frame: Ints, shape: Floats, steps: int) -> Floats:
    """Per pair of rows, the misfit that an exchange would save, in square pixels; below 0 if too little."""
    predecessor = np.full(len(successor) + 1, -1)
    predecessor[successor] = np.arange(len(successor))
    pasts, futures = _walk(pairs, predecessor, steps), _walk(successor[pairs], successor, steps)
    kept, exchanged = (
        _misfit(np.concatenate([pasts, each], axis=2), frame, shape).sum(axis=1)
        for each in (futures, futures[:, ::-1])
    )
    return _CLEARLY_BETTER * kept - exchanged


def _walk(rows: Ints, onward: Ints, steps: int) -> Ints:
    """The rows and those that follow them, along a new last axis; -1 beyond the end."""
    walked = [rows]
    for _ in range(steps - 1):
        walked.append(np.where(walked[-1] < 0, -1, onward[walked[-1]]))
    return np.stack(walked, axis=-1)


def _misfit(rows: Ints, frame: Ints, shape: Floats) -> Floats:
    """The squared distance of the shapes along the last axis of `rows` from their line through time."""
    weight = (rows >= 0)[..., None]
    values = np.concatenate([frame[rows][..., None], shape[rows]], axis=-1)
    values = (values - (values * weight).sum(-2, keepdims=True) / weight.sum(-2, keepdims=True)) * weight
    products = (values * values[..., :1]).sum(axis=-2)
    return (values**2).sum(axis=(-2, -1)) - (products**2).sum(axis=-1) / products[..., 0]
