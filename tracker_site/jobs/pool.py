"""A worker's pool of processes: which job goes to which, and the leases that it keeps for them."""

import logging
import os
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, islice
from multiprocessing.connection import wait

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import close_old_connections, connection

from tracker_site.jobs import broker, leases, scratch
from tracker_site.jobs.models import Job, Status, Worker
from tracker_site.jobs.process import WorkerProcess
from tracker_site.processes import SPAWN

GRACE_S = 10.0
"""No job has overrun its estimate before this, since a new process takes seconds to load its code."""
_CANCEL_POLL_S = 0.5
_LONGEST_BEAT_S = 2.0
_HOUSEKEEPING_S = 600.0
_log = logging.getLogger(__name__)


class WorkerPool:
    """Runs `size` jobs at once, and one more if that one is quick and all the others are long.

    It looks at the queue at every heartbeat, so it needs no broker: `wake` only makes it look sooner.
    """

    def __init__(self, size: int) -> None:
        self.name = f"{Worker.prefix_here()}{os.getpid()}-{secrets.token_hex(4)}"
        self.size = size
        self._idle: list[WorkerProcess] = []
        self._busy: dict[WorkerProcess, Job] = {}
        self._next_housekeeping = 0.0
        self._wake_ups, self._waker = SPAWN.Pipe(duplex=False)

    def warm_up(self, *function_paths: str) -> None:
        """Start the processes now. Each calls the next of some functions that load the code for its jobs."""
        self._idle = [WorkerProcess(path) for path in islice(cycle(function_paths), self.size)]

    def wake(self) -> None:
        """From another thread: have the pool look at the queue."""
        self._waker.send_bytes(b"!")

    def run_until(self, stopping: threading.Event) -> None:
        """Work off the queue. At the end, the jobs that are under way go back to it."""
        beat_s, next_beat = min(_LONGEST_BEAT_S, settings.JOB_LEASE_S / 4), 0.0
        try:
            while not stopping.is_set():
                with _outlasting_the_database():
                    if time.monotonic() >= next_beat:
                        next_beat = time.monotonic() + beat_s
                        self._beat()
                with _outlasting_the_database():
                    self._watch_jobs()
                    self._start_jobs()
                self._sleep(_CANCEL_POLL_S if self._busy else beat_s)
        finally:
            self._sign_off()

    def _beat(self) -> None:
        leases.beat(self.name, self.size, self._busy.values())
        leases.sweep()
        scratch.clear_abandoned()
        broker.prune()
        if time.monotonic() >= self._next_housekeeping:
            leases.housekeeping.send(None)
            self._next_housekeeping = time.monotonic() + _HOUSEKEEPING_S

    def _watch_jobs(self) -> None:
        for process in [each for each in self._busy if each.is_free]:
            self._release(process)
            self._idle.append(process)
        for process in [each for each in self._busy if not each.is_alive]:
            leases.try_again(self._release(process), process.end())
        for process, job in list(self._busy.items()):
            if _was_taken_away(job):
                self._release(process)
                process.end()
            elif job.quick and process.busy_s > max(job.expected_s, GRACE_S):
                leases.count_as_long(job)

    def _start_jobs(self) -> None:
        while len(self._busy) < self.size and (job := leases.claim_next(self.name)):
            self._begin(job)
        # While a quick job runs, its process is free soon: there is no need to crowd the cores.
        if any(job.quick for job in self._busy.values()) or not leases.waiting(quick_only=True).exists():
            return
        if len(self._busy) > self.size:  # the latest was let in as quick, and has overrun its estimate
            latest = next(reversed(self._busy))
            leases.hand_back(self._busy[latest])
            self._release(latest)
            latest.end()
        if job := leases.claim_next(self.name, quick_only=True):
            self._begin(job)

    def _begin(self, job: Job) -> None:
        self._idle = [process for process in self._idle if process.is_alive]
        process = self._idle.pop() if self._idle else WorkerProcess()
        self._busy[process] = job
        process.begin(job)
        _log.info("Job began", extra=leases.facts(job))

    def _release(self, process: WorkerProcess) -> Job:
        job = self._busy.pop(process)
        _log.info("Job ended", extra=leases.facts(job) | {"seconds": round(process.busy_s, 2)})
        return job

    def _sleep(self, longest_s: float) -> None:
        """Until a job ends or a wake-up comes."""
        working = [process.pipe for process in self._busy if process.is_alive and not process.is_free]
        if len(working) == len(self._busy):
            wait([self._wake_ups, *working], longest_s)
        while self._wake_ups.poll():
            self._wake_ups.recv_bytes()

    def _sign_off(self) -> None:
        with _outlasting_the_database():  # first: the heartbeat has stopped, and a process can be slow to die
            for job in self._busy.values():
                leases.hand_back(job)
            Worker.objects.filter(name=self.name).delete()
        for process in (*self._busy, *self._idle):
            process.end()


def _was_taken_away(job: Job) -> bool:
    # A job that has just ended well has given up its claim too, and its process is worth keeping.
    return not (leases.held(job) | Job.objects.filter(id=job.id, status=Status.DONE)).exists()


@contextmanager
def _outlasting_the_database() -> Iterator[None]:
    """Whatever is left undone while the database is away, a lease that runs out puts right."""
    try:
        close_old_connections()
        yield
    except DatabaseError as error:
        _log.warning("The database cannot be reached: %s", error)
        connection.close()
