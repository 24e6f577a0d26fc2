"""`unbraid track` on large pictures against decoding alone, and what it costs before the first frame."""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import PETS09, UNBRAID, Command, best_of, measure, pets09_in_1080p, report

_DECODE = "import av, sys\nfor _ in av.open(sys.argv[1]).decode(video=0): pass"
_UNTIL_FIRST_FRAME = """
import os
from tracking import cli
from tracking.video.packets import Decoder
Decoder.pictures = lambda *_: os._exit(0)
cli.run(cli.app)
"""


def main() -> None:
    """Ten minutes of 1080p; the first run's compiling; start-up; the help page."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        short: Command = ["track", PETS09, "--out", folder, "--fps", "7"]
        warm, start = best_of(3, [UNBRAID, *short], [sys.executable, "-c", _UNTIL_FIRST_FRAME, *short])
        report("Start-up, until the first frame is decoded", f"{start.seconds:.2f} s")
        first = measure([UNBRAID, *short], {"NUMBA_CACHE_DIR": scratch})
        report("Compiling, on the first run only", f"{first.seconds - warm.seconds:.0f} s")
        _ten_minutes(pets09_in_1080p(600, folder), folder)
    report("`unbraid --help`", f"{best_of(5, [UNBRAID, '--help'])[0].seconds:.2f} s")


def _ten_minutes(video: Path, folder: Path) -> None:
    ours, one_thread, all_cores = best_of(
        1,
        [UNBRAID, "track", video, "--out", folder],
        [sys.executable, "-c", _DECODE, video],
        ["ffmpeg", "-i", video, "-f", "null", "-"],
    )
    stages = json.loads((folder / "run.json").read_text())["seconds"]
    report(
        "Ten minutes of 1080p",
        f"{ours.seconds:.0f} s: {ours.seconds / one_thread.seconds:.1f} x decoding by PyAV, "
        f"{ours.seconds / all_cores.seconds:.1f} x by ffmpeg on all cores; survey, trial and audit "
        f"{(stages['survey'] + stages['audit']) / ours.seconds:.0%}; {stages}; {ours.peak_mb:.0f} MB",
    )


if __name__ == "__main__":
    main()
