"""What ever more specks cost. Each is in a new place in every frame, the worst case for linking."""

import json
import tempfile
from pathlib import Path

import cv2
import numpy as np

from benchmarks.processes import UNBRAID, measure, report

_SIZE, _FRAMES = (1280, 720), 200


def main() -> None:
    """Up to the limit on the blobs in a frame, and far beyond it."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for specks in (200, 2000, 8000):
            cost = measure([UNBRAID, "track", _snow(specks, folder / "snow.avi"), "--out", folder])
            verdict = json.loads((folder / "run.json").read_text())["verdict"]
            signs = ", ".join(reason["sign"] for reason in verdict["reasons"])
            figures = f"{cost.seconds:.0f} s; {cost.peak_mb:.0f} MB; {verdict['level']}: {signs}"
            report(f"{specks:,} specks in each of {_FRAMES} frames of 720p", figures)


def _snow(specks: int, video: Path) -> Path:
    random = np.random.default_rng(0)
    floor = cv2.resize(random.integers(40, 120, (45, 80, 3), np.uint8), _SIZE)
    writer = cv2.VideoWriter(str(video), cv2.VideoWriter.fourcc(*"MJPG"), 25, _SIZE)
    for _ in range(_FRAMES):
        picture = floor.copy()
        for centre in random.integers(0, _SIZE, (specks, 2)).tolist():
            cv2.circle(picture, centre, 2, (240, 240, 240), cv2.FILLED)
        writer.write(picture)
    writer.release()
    return video


if __name__ == "__main__":
    main()
