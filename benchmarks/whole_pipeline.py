"""`unbraid track` against MOG2 with ByteTrack, and against decoding alone."""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import PEERS, SHARED, UNBRAID, Cost, best_of, measure, report

_VIDEO = SHARED / "data" / "pets09-s2l1" / "video.avi"
_DECODE = "import av, sys\nfor _ in av.open(sys.argv[1]).decode(video=0): pass"


def main() -> None:
    """PETS09 at its own size and at 1920 x 1080; the first run's compiling; the help page."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        large = folder / "large.mp4"
        measure(["ffmpeg", "-i", _VIDEO, "-vf", "scale=1920:1080,setsar=1", "-preset", "veryfast", large])
        warm = _compare("PETS09, 768 x 576", _VIDEO, folder, rounds=3)
        _compare("PETS09, 1920 x 1080", large, folder, rounds=3)
        first = measure(
            [UNBRAID, "track", _VIDEO, "--out", folder, "--fps", "7"], {"NUMBA_CACHE_DIR": scratch}
        )
        report("Compiling, on the first run only", f"{first.seconds - warm.seconds:.0f} s")
    report("`unbraid --help`", f"{best_of(5, [UNBRAID, '--help'])[0].seconds:.2f} s")


def _compare(name: str, video: Path, folder: Path, rounds: int) -> Cost:
    ours, peer, decoding = best_of(
        rounds,
        [UNBRAID, "track", video, "--out", folder, "--fps", "7"],
        [*PEERS, "bytetrack", folder / "peer.txt", "--video", video],
        [sys.executable, "-c", _DECODE, video],
    )
    record = json.loads((folder / "run.json").read_text())
    total_s = sum(record["seconds"].values())
    stages = ", ".join(f"{stage} {seconds / total_s:.0%}" for stage, seconds in record["seconds"].items())
    report(
        name,
        f"{ours.seconds / peer.seconds:.2f} x the peer ({ours.seconds:.1f} s, {peer.seconds:.1f} s), "
        f"{ours.seconds / float(peer.output):.2f} x its time without imports; "
        f"{ours.seconds / decoding.seconds:.1f} x decoding ({decoding.seconds:.1f} s); "
        f"{record['input']['frames'] / ours.seconds:.0f} frames/s; {stages}; {ours.peak_mb:.0f} MB",
    )
    return ours


if __name__ == "__main__":
    main()
