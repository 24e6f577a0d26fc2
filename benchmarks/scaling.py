"""How each tracker's time grows with the frames, and with the objects."""

import time

from benchmarks.processes import report
from tracking.pipeline import link
from tracking.settings import Settings
from tracking.simulation import crowd
from tracking.trackers.catalogue import TRACKERS


def main() -> None:
    """CPU time on simulated blobs, summed over ten short scenes, against one ten times as large."""
    for tracker in TRACKERS:
        _cpu_s(tracker, 0, 8, 10)
        short = sum(_cpu_s(tracker, seed, 8, 40) for seed in range(10)) / 10
        report(f"Ten times the frames, `{tracker}`", f"{_cpu_s(tracker, 0, 8, 400) / short:.1f} x the time")
    few = sum(_cpu_s("group-flow", seed, 20, 60) for seed in range(10)) / 10
    report("Ten times the objects, `group-flow`", f"{_cpu_s('group-flow', 0, 200, 60) / few:.1f} x the time")
    for tracker in TRACKERS:
        few, many = (_cpu_s(tracker, 0, at_once, 4, blobs=False) for at_once in (190, 1900))
        report(f"From 190 to 1,900 boxes a frame, `{tracker}`", f"{many / few:.1f} x the time")


def _cpu_s(tracker: str, seed: int, at_once: int, seconds: float, blobs: bool = True) -> float:
    world = crowd(seed, at_once=at_once, seconds=seconds)
    detections, scene = world.detections(blobs=blobs), world.scene()
    start = time.process_time()
    link(detections, scene, Settings(tracker=tracker))
    return time.process_time() - start


if __name__ == "__main__":
    main()
