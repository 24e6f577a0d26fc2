"""HOTA (Luiten et al., 2021): detection and association, weighed equally, at 19 thresholds."""

import numpy as np

from tracking.core.arrays import Floats
from tracking.evaluation.matching import EPSILON
from tracking.evaluation.pairs import Pairs

THRESHOLDS = np.arange(0.05, 0.99, 0.05)


def sums(pairs: Pairs) -> Floats:
    """Five rows with a column per threshold, which add up over videos.

    They are the number of matches and, summed over those, similarity and the accuracy, recall and
    precision of association.
    """
    couples = pairs.couples
    worth = _alignment(pairs)[couples.of_pair] * pairs.similarity
    chosen = pairs.assign(lambda frame, _: worth[frame])
    either = couples.truth_rows + couples.result_rows
    columns = []
    for threshold in THRESHOLDS:
        matched = chosen & (pairs.similarity >= threshold - EPSILON)
        shared = couples.sums(matched)
        association = [
            shared @ (shared / rows) for rows in (either - shared, couples.truth_rows, couples.result_rows)
        ]
        columns.append([shared.sum(), pairs.similarity[matched].sum(), *association])
    return np.transpose(columns)


def metrics(totals: Floats, labels: int, boxes: int) -> dict[str, float]:
    """HOTA and its parts from `sums`, each as the mean over the thresholds."""
    matches, similarity = totals[:2]
    accuracy, recall, precision = totals[2:] / np.maximum(matches, 1)
    detection = matches / np.maximum(labels + boxes - matches, 1)
    by_threshold = {
        "HOTA": np.sqrt(detection * accuracy),
        "DetA": detection,
        "AssA": accuracy,
        "LocA": np.where(matches > 0, similarity / np.maximum(matches, 1), 1),
        "DetRe": matches / max(labels, 1),
        "DetPr": matches / max(boxes, 1),
        "AssRe": recall,
        "AssPr": precision,
    }
    return {name: float(values.mean()) for name, values in by_threshold.items()}


def _alignment(pairs: Pairs) -> Floats:
    """How well each couple would agree over the whole video, before anything is matched."""
    of_label = np.bincount(pairs.truth_row, pairs.similarity)[pairs.truth_row]
    of_box = np.bincount(pairs.result_row, pairs.similarity)[pairs.result_row]
    couples = pairs.couples
    shared = couples.sums(pairs.similarity / np.maximum(of_label + of_box - pairs.similarity, EPSILON))
    return shared / (couples.truth_rows + couples.result_rows - shared)
