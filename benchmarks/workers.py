"""Detection of one video by two workers against one, each held to a core of its own. Linux only."""

import os
import tempfile
from pathlib import Path

from benchmarks.installation import UNBRAID, Account, Installation, chosen_servers, wait_for
from tracking import simulation

_DETECTION_S = """
from django.db.models import Max, Min
chunks = Job.objects.filter(subject="{}", kind="run.detect")
span = chunks.aggregate(first=Min("started"), last=Max("finished"))
print((span["last"] - span["first"]).total_seconds())
"""


def main() -> None:
    """Print the time from the start of the first chunk to the end of the last, for one worker and two."""
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder), chosen_servers()) as site:
        video, short = Path(folder) / "crowd.mp4", Path(folder) / "short.mp4"
        simulation.crowd(at_once=10, seconds=320).write_video(video)
        simulation.crowd(at_once=2, seconds=80).write_video(short)
        site.serve("--no-worker")
        account, seconds, rows = site.add_user(), [], []
        for count, core in enumerate(sorted(os.sched_getaffinity(0))[:2], start=1):
            site.start(["taskset", "--cpu-list", str(core), *UNBRAID, "worker", "--jobs", "1"])
            wait_for(lambda: site.health().get("workers") == count, "the worker")  # noqa: B023
            _track(account, short)  # so that loading code is no part of the time
            run_id = _track(account, video)
            seconds.append(float(site.python(_DETECTION_S.format(run_id))))
            rows.append(account.rows(run_id))
    print(
        f"1 worker: {seconds[0]:.1f} s; 2 workers: {seconds[1]:.1f} s; {seconds[0] / seconds[1]:.2f} x faster"
    )
    print(f"The same tracks: {rows[0] == rows[1]}")


def _track(account: Account, video: Path) -> str:
    run = account.ended(account.start_run(account.upload(video)), timeout_s=1800)
    if run["status"] != "done":
        raise RuntimeError(run["error"])
    return run["id"]


if __name__ == "__main__":
    main()
