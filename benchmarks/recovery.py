"""With default settings: how soon a cancelled run stops, and how soon a killed worker's run goes on."""

import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.installation import Account, Installation, chosen_servers, family, has_ended, wait_for
from tracking import simulation

CANCELS = 5
_BEGUN_AGAIN = "print(Job.objects.filter(subject='{}', tries=2).earliest('started').started.timestamp())"


def main() -> None:
    """Print both times, as rows of the table in docs/performance.md."""
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder), chosen_servers()) as site:
        simulation.crowd(at_once=10, seconds=240).write_video(video := Path(folder) / "crowd.mp4")
        serve, account = site.serve(), site.add_user()
        account.ended(account.start_run(account.upload(video)))  # so that no process is still warming up
        cancels_s = []
        for _ in range(CANCELS):
            run_id = _detecting(account, video)
            workers = _busy(family(serve))
            began = time.monotonic()
            account.post(f"/api/v1/runs/{run_id}/cancel").raise_for_status()
            wait_for(lambda: all(map(has_ended, workers)), "the work to stop", 60)  # noqa: B023
            cancels_s.append(time.monotonic() - began)

        run_id = _detecting(account, video)
        worker = psutil.Process(_busy(family(serve))[0].ppid())
        killed = time.time()
        worker.kill()
        status = account.ended(run_id)["status"]
        again_s = float(site.python(_BEGUN_AGAIN.format(run_id))) - killed
    print(
        f"| Cancel, until the run's processes have ended | {min(cancels_s):.1f} to {max(cancels_s):.1f} s |"
    )
    print(f"| `kill -9` of the worker, until its job runs again | {again_s:.0f} s; the run is {status} |")


def _detecting(account: Account, video: Path) -> str:
    """A run that is in its detection. The video is uploaded anew, so that none of that is stored."""
    run_id = account.start_run(account.upload(video))
    wait_for(lambda: account.run(run_id).get("stage") == "detect", "the detection")
    return run_id


def _busy(members: list[psutil.Process]) -> list[psutil.Process]:
    """The processes that run jobs, known by their lower priority, and that are at work."""
    workers = [each for each in members if each.nice() > members[0].nice()]
    return wait_for(lambda: [each for each in workers if each.cpu_percent(0.2)], "a process at work")


if __name__ == "__main__":
    main()
