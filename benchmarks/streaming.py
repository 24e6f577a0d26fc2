"""`unbraid stream` on a long stream of boxes, and a repair against solving the window anew."""

import argparse
import subprocess
import sys
import tempfile
import time
from itertools import islice
from typing import IO, NamedTuple

import numpy as np
import psutil
from scipy.sparse import csr_array, eye_array, hstack
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from tracking.core.arrays import Floats, Ints
from tracking.simulation import World, crowd
from tracking.solvers.dynamic_hungarian import NONE, DynamicHungarian
from tracking.trackers.sliding_window.links import EDGES
from tracking.trackers.sliding_window.settings import SlidingWindowSettings
from tracking.trackers.sliding_window.tracker import arrivals
from tracking.trackers.sliding_window.window import Window

FPS = 25
WINDOW = 60


class Reading(NamedTuple):
    """The streaming process at some frame."""

    wall_s: float
    cpu_s: float
    memory_mb: float


def stream_readings(boxes: IO[bytes], frame_count: int) -> list[Reading]:
    """A reading at the start and after each tenth of the frames, from the real command."""
    command = [
        sys.executable,
        "-m",
        "tracking.cli",
        "stream",
        "-",
        "--fps",
        str(FPS),
        "--window",
        str(WINDOW),
    ]
    readings = [Reading(time.perf_counter(), 0, 0)]
    # The last reading must come while the process is still there.
    tenth = (frame_count - 4 * WINDOW) / 10
    with psutil.Popen(command, stdin=boxes, stdout=subprocess.PIPE) as process:
        for line in process.stdout:
            if len(readings) <= 10 and int(line[: line.index(b",")]) >= tenth * len(readings):
                cpu_s, memory_mb = sum(process.cpu_times()[:2]), process.memory_info().rss / 1e6
                readings.append(Reading(time.perf_counter(), cpu_s, memory_mb))
    return readings


class TimedMatching(DynamicHungarian):
    """Times its own repairs."""

    repairs_s = 0.0

    def add(self, edges: Ints, costs: Floats) -> None:
        start = time.process_time()
        super().add(edges, costs)
        self.repairs_s += time.process_time() - start

    def commit(self, count: int) -> Ints:
        start = time.process_time()
        rows = super().commit(count)
        self.repairs_s += time.process_time() - start
        return rows


def anew_s(matching: DynamicHungarian) -> tuple[float, float]:
    """How long our solver and SciPy's sparse one take on the window from nothing, once it is laid out."""
    items = matching.items.take(np.arange(matching.oldest, matching.end), mode="wrap")
    is_open = (items["column"] == NONE) | (items["column"] >= matching.oldest)
    usable = (items["edges"] >= matching.oldest) & is_open[:, None]
    edges, costs = np.where(usable, items["edges"] - matching.oldest, NONE), items["costs"].copy()
    lift, count = 1 - costs.min(), len(items)
    links = csr_array((costs[usable] + lift, (usable.nonzero()[0], edges[usable])), (count, count))
    matrix = hstack([links, lift * eye_array(count)], "csr")
    start = time.process_time()
    DynamicHungarian(EDGES).add(edges, costs)
    between = time.process_time()
    min_weight_full_bipartite_matching(matrix)
    return between - start, time.process_time() - between


def repair_and_anew_s(world: World, steps: int = 1000) -> tuple[float, float, float]:
    """Mean seconds per step with a full window: a repair, our solver anew, SciPy's anew."""
    window = Window(SlidingWindowSettings(window=WINDOW), FPS)
    window.matching = matching = TimedMatching(EDGES)
    frames = arrivals(world.detections(blobs=False, misses=0.05, false_alarms=0.5), world.scene())
    for arrival in islice(frames, 2 * WINDOW):
        window.push(arrival)
    matching.repairs_s, from_nothing = 0.0, []
    for arrival in islice(frames, steps):
        window.push(arrival)
        from_nothing.append(anew_s(matching))
    ours_s, scipys_s = np.mean(from_nothing, axis=0)
    return matching.repairs_s / len(from_nothing), ours_s, scipys_s


def main() -> None:
    """Print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=100_000)
    frame_count = parser.parse_args().frames

    repair_s, ours_s, scipys_s = repair_and_anew_s(crowd(at_once=20, seconds=60, fps=FPS))
    print(f"A repair takes {repair_s * 1e6:.0f} µs. Solving the window of {WINDOW} frames anew takes")
    print(
        f"  {ours_s / repair_s:.0f} x as long with the same solver, {scipys_s / repair_s:.0f} x with SciPy's."
    )

    seen = crowd(at_once=20, seconds=frame_count / FPS, fps=FPS).detections(blobs=False)
    with tempfile.TemporaryFile() as boxes:
        np.savetxt(boxes, np.column_stack([seen.frame, seen.box]), "%d,-1,%.2f,%.2f,%.2f,%.2f,1")
        boxes.seek(0)
        readings = stream_readings(boxes, frame_count)
    wall_s, cpu_s, memory_mb = np.transpose(readings)
    tenths_s = np.diff(cpu_s)
    print(f"{frame_count:,} frames, {len(seen):,} boxes, text in and text out, start-up included:")
    print(f"  {frame_count / np.ptp(wall_s):,.0f} a second; {frame_count / cpu_s[-1]:,.0f} per CPU second")
    print(f"  last tenth against the second: time {tenths_s[-1] / tenths_s[1]:.2f} x, ", end="")
    print(f"memory {memory_mb[-1] / memory_mb[2]:.2f} x ({memory_mb[-1]:.0f} MB)")


if __name__ == "__main__":
    main()
