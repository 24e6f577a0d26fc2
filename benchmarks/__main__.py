"""`python -m benchmarks` prints the table of docs/performance.md. It needs uv, ffmpeg and ../shared."""

import subprocess
import sys

print("| Work | Measured |\n|---|---|", flush=True)
for name in ("whole_pipeline", "scenes", "scaling", "clutter", "long_runs", "workers", "storage"):
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
