"""`unbraid worker`: a pool of processes for jobs, and a Celery worker that wakes it."""

import os
import signal
import threading

from tracker_site.processes import begin_child
from tracking.core.machine import usable_cores


def work(jobs: int | None, *, beside_site: bool = False) -> None:
    """Run jobs until a signal says to stop. Those that are under way then go back to the queue."""
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    begin_child(when_orphaned=stopping.set)
    from tracker_site.jobs import broker
    from tracker_site.jobs.pool import WorkerPool
    from tracker_site.operations.schema import bring_up_to_date

    pool = WorkerPool(jobs or min(usable_cores(), 4))
    if not beside_site:
        bring_up_to_date()
    pool.warm_up("tracker_site.runs.warm_up.survey_first", "tracker_site.runs.warm_up.survey_last")
    threading.Thread(target=broker.listen, args=(pool.name, pool.wake), daemon=True).start()
    pool.run_until(stopping)
    os._exit(0)  # Celery's thread cannot be stopped from here, and would trip over Python's shutting down
