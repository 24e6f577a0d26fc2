"""Our metrics against TrackEval's on one long simulated run: `python -m benchmarks.scoring [SECONDS]`."""

import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np
from trackeval.datasets import MotChallenge2DBox
from trackeval.metrics import CLEAR, HOTA, Identity

from tracking.core.arrays import Floats
from tracking.core.tracks import Tracks
from tracking.evaluation.scores import score
from tracking.simulation import crowd

QUIET = {"PRINT_CONFIG": False}
FAMILIES = (HOTA(), CLEAR(QUIET), Identity(QUIET))


def overlap(a: Floats, b: Floats) -> Floats:
    """TrackEval's IoU of every box with every other."""
    return MotChallenge2DBox._calculate_box_ious(a, b, box_format="xywh")


def sequence(
    truth: Tracks, result: Tracks, similarity: Callable[[Floats, Floats], Floats] = overlap
) -> dict[str, Any]:
    """Labels and a result in the form that TrackEval's metrics take."""
    first, last = truth.frame[[0, -1]].tolist()
    sides = {"gt": truth, "tracker": result.between(first, last)}
    data: dict[str, Any] = {"num_timesteps": last - first + 1}
    boxes = []
    for name, rows in sides.items():
        ids, index = np.unique(rows.id, return_inverse=True)
        starts = np.searchsorted(rows.frame, np.arange(first + 1, last + 1))
        data |= {
            f"num_{name}_ids": len(ids),
            f"num_{name}_dets": len(rows),
            f"{name}_ids": np.split(index, starts),
        }
        boxes.append(np.split(rows.box, starts))
    return data | {"similarity_scores": list(map(similarity, *boxes))}


def their_hota(truth: Tracks, result: Tracks) -> float:
    """HOTA, after all three of TrackEval's families have run."""
    data = sequence(truth, result)
    hota, _, _ = (family.eval_sequence(data) for family in FAMILIES)
    return hota["HOTA"].mean()


def measured(work: Callable[[], float]) -> tuple[float, float, float]:
    """The result, CPU seconds and peak megabytes. Tracing memory slows the work, so it runs twice."""
    start = time.process_time()
    result = work()
    seconds = time.process_time() - start
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return result, seconds, peak / 1e6


def main(seconds: float = 600) -> None:
    """Score a result with noisy boxes, a tenth of them missing, and new ids every 100 frames."""
    truth, random = crowd(at_once=20, seconds=seconds).truth, np.random.default_rng(0)
    ids = np.unique(truth.id * len(truth) + truth.frame // 100, return_inverse=True)[1]
    noisy = Tracks.of(
        truth.frame, ids, truth.box * random.normal(1, [0.002, 0.002, 0.1, 0.1], truth.box.shape)
    )
    result = noisy.select(random.random(len(noisy)) > 0.1)
    print(f"{len(truth):,} labels of {len(np.unique(truth.id)):,} objects; {ids.max() + 1:,} found ids")
    ours = measured(lambda: score(truth, result).metrics["HOTA"])
    theirs = measured(lambda: their_hota(truth, result))
    for name, figures in (("Unbraid", ours), ("TrackEval", theirs)):
        print("{:<10} HOTA {:.8f} {:7.2f} s {:7.0f} MB".format(name, *figures))
    print(f"{theirs[1] / ours[1]:.1f} times as fast, in {ours[2] / theirs[2]:.2f} of the memory")


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
