"""A million detections against ByteTrack; an hour of video; twelve hours of traffic."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.processes import MODEL, PEER_SCRIPT, UNBRAID, Command, measure, pets09_in_1080p, report
from tracking.core.tracks import Tracks
from tracking.formats.writing import write_tracks
from tracking.simulation import World, crowd, traffic

_PEER_ON_BOXES = """
import sys, time, warnings
import numpy as np
sys.path.insert(0, sys.argv[1])
from peers import track
warnings.simplefilter("ignore")
rows = np.loadtxt(sys.argv[2], delimiter=",", usecols=range(7))
frames = np.split(rows[:, 2:], np.flatnonzero(np.diff(rows[:, 0])) + 1)
start = time.perf_counter()
track("bytetrack", frames, 25)
print(time.perf_counter() - start)
"""
"""The peer's own script searches all rows for each frame, which would be most of its time here."""


def million(folder: Path) -> None:
    """Our whole process, files included, against ByteTrack's tracking alone."""
    boxes = _write_boxes(crowd(at_once=20, seconds=2010), folder / "crowd.txt")
    ours = measure([UNBRAID, "track", "--detections", folder / "crowd.txt", "--fps", "25", "--out", folder])
    environment: Command = [
        "uv",
        "run",
        "--quiet",
        "--no-project",
        "--with-requirements",
        PEER_SCRIPT,
        "python",
        "-c",
    ]
    peer_s = float(measure([*environment, _PEER_ON_BOXES, PEER_SCRIPT.parent, folder / "crowd.txt"]).output)
    linking_s = json.loads((folder / "run.json").read_text())["seconds"]["track"]
    report(
        f"{boxes:,} detections",
        f"{linking_s / peer_s:.2f} x ByteTrack's time ({linking_s:.0f} s, {peer_s:.0f} s), "
        f"{ours.seconds / peer_s:.2f} x with our reading and writing; {ours.peak_mb:.0f} MB",
    )


def hour(folder: Path) -> None:
    """An hour of 1080p against a tenth of it, without a model and with one."""
    videos = [pets09_in_1080p(seconds, folder) for seconds in (360, 3600)]
    for name, model in (("no model", []), ("with a model", ["--model", str(MODEL)])):
        tenth, whole = (measure([UNBRAID, "track", video, "--out", folder, *model]) for video in videos)
        stages = json.loads((folder / "run.json").read_text())["seconds"]
        report(
            f"An hour of 1080p, {name}",
            f"{whole.seconds:.0f} s: {whole.seconds / tenth.seconds:.1f} x a tenth of it; {stages}; "
            f"{whole.peak_mb:.0f} MB",
        )


def day(folder: Path) -> None:
    """Tracking and counting as two commands."""
    world = traffic(seconds=12 * 3600)
    boxes = _write_boxes(world, folder / "traffic.txt")
    linking = measure(
        [UNBRAID, "track", "--detections", folder / "traffic.txt", "--fps", "25", "--out", folder]
    )
    middle = world.width // 2
    counting = measure([UNBRAID, "count", folder, "--line", f"{middle},0,{middle},{world.height}", "--json"])
    sides = [actor.boxes[[0, -1], 0] + actor.boxes[[0, -1], 2] / 2 < middle for actor in world.actors]
    report(
        f"12 hours of traffic, {boxes:,} detections",
        f"tracking {linking.peak_mb:.0f} MB in {linking.seconds:.0f} s; counting {counting.peak_mb:.0f} MB; "
        f"{json.loads(counting.output)['total']:,} crossings of {sum(a != b for a, b in sides):,}",
    )


def _write_boxes(world: World, path: Path) -> int:
    seen = world.detections(blobs=False)
    with path.open("wb") as file:
        rows = Tracks.of(seen.frame, np.full(len(seen), -1), seen.box, seen.confidence)
        write_tracks(file, "mot", rows, world.scene().timeline)
    return len(seen)


def main(*names: str) -> None:
    """Run the named parts, or all."""
    for part in (million, hour, day):
        if not names or part.__name__ in names:
            with tempfile.TemporaryDirectory() as folder:
                part(Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
