"""Timing whole processes, ours and the peer's."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
UNBRAID = Path(sys.executable).with_name("unbraid")
PEER_SCRIPT = SHARED / "tools" / "peers.py"
PETS09 = SHARED / "data" / "pets09-s2l1" / "video.avi"
MODEL = SHARED / "models" / "yolox-nano.onnx"

Command = Sequence[str | Path]
PEERS: Command = ["uv", "run", "--quiet", "--script", PEER_SCRIPT]


@dataclass(frozen=True)
class Cost:
    """What one run of a command took."""

    seconds: float
    peak_mb: float
    output: str


def measure(command: Command, environment: dict[str, str] | None = None) -> Cost:
    """Wall time, peak resident memory and standard output."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdout=output, stderr=errors, env=os.environ | (environment or {})
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, status
        output.seek(0)
        errors.seek(0)
        if status:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{errors.read()}")
        return Cost(seconds, usage.ru_maxrss / 1024, output.read())


def best_of(rounds: int, *commands: Command) -> list[Cost]:
    """Each command's quickest run. They take turns, so that a busy spell hurts all alike."""
    runs = [[measure(command) for command in commands] for _ in range(rounds)]
    return [min(costs, key=lambda cost: cost.seconds) for costs in zip(*runs, strict=True)]


def pets09_in_1080p(seconds: int, folder: Path) -> Path:
    """PETS09, enlarged, at 25 frames a second and repeated for so long."""
    once, video = folder / "once.mp4", folder / f"{seconds}.mp4"
    if not once.exists():
        filters = ["-vf", "scale=1920:1080,setsar=1,setpts=N/25/TB", "-r", "25", "-colorspace", "bt709"]
        measure(["ffmpeg", "-i", PETS09, *filters, "-preset", "veryfast", once])
    measure(["ffmpeg", "-stream_loop", "-1", "-i", once, "-t", str(seconds), "-c", "copy", video])
    return video


def report(work: str, figure: str) -> None:
    """Print a row of a Markdown table."""
    print(f"| {work} | {figure} |", flush=True)
