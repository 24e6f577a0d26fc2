"""`unbraid track` against MOG2 with ByteTrack, on real scenes of different kinds."""

import json
import statistics
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.processes import MODEL, PEERS, SHARED, UNBRAID, Command, best_of, report

_SCENES = ("pets09-s2l1", "mice-pair", "particles", "city-road", "mot16-09", "fly-tubes")
_WITH_MODEL = ("pets09-s2l1", "city-road", "mot16-09")


def main() -> None:
    """Each scene as whole processes, in turn. The quickest of three counts, so compiling does not."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        _compare(_SCENES, [], folder)
        _compare(_WITH_MODEL, ["--model", MODEL], folder)


def _compare(names: Sequence[str], model: Command, folder: Path) -> None:
    ratios, suffix = [], ", with a model" if model else ""
    for name in names:
        ours, peer = best_of(3, *([*command, *model] for command in _commands(name, folder)))
        ratios.append(ours.seconds / peer.seconds)
        stages = json.loads((folder / "run.json").read_text())["seconds"]
        figures = f"{ratios[-1]:.2f} x the peer ({ours.seconds:.1f} s); {stages}; {ours.peak_mb:.0f} MB"
        report(name + suffix, figures)
    report(f"Median{suffix}", f"{statistics.median(ratios):.2f} x the peer")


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
