"""`unbraid track` against MOG2 with ByteTrack, on real scenes of different kinds."""

import json
import statistics
import tempfile
from pathlib import Path

from benchmarks.processes import PEERS, SHARED, UNBRAID, Command, best_of, report

_SCENES = ("pets09-s2l1", "mice-pair", "particles", "city-road", "mot16-09", "fly-tubes")


def main() -> None:
    """Each scene once, as whole processes and in turn, after a run of each that fills the caches."""
    with tempfile.TemporaryDirectory() as scratch:
        best_of(1, *_commands("highway", Path(scratch)))
        ratios = []
        for name in _SCENES:
            ours, peer = best_of(1, *_commands(name, Path(scratch)))
            ratios.append(ours.seconds / peer.seconds)
            stages = json.loads(Path(scratch, "run.json").read_text())["seconds"]
            report(
                name, f"{ratios[-1]:.2f} x the peer ({ours.seconds:.1f} s); {stages}; {ours.peak_mb:.0f} MB"
            )
    report("Median", f"{statistics.median(ratios):.2f} x the peer")


def _commands(name: str, folder: Path) -> tuple[Command, Command]:
    scene = json.loads((SHARED / "data" / name / "scene.json").read_text())
    video = next((SHARED / "data" / name).glob("video.*"))
    count = ["--objects", str(scene["objects"])] if scene["objects"] else []
    return (
        [UNBRAID, "track", video, "--out", folder, "--fps", str(scene["fps"]), *count],
        [*PEERS, "bytetrack", folder / "peer.txt", "--video", video],
    )


if __name__ == "__main__":
    main()
