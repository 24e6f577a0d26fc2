"""One worker: its lanes, its heartbeat, and what it does when it is woken."""

import logging
import os
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import Error as DatabaseError
from django.db import close_old_connections, connection

from tracker_site.jobs import broker, leases, scratch
from tracker_site.jobs.lane import Lane
from tracker_site.jobs.models import Job, Status, Worker

_CANCEL_POLL_S = 0.5
_log = logging.getLogger(__name__)


class Crew:
    """Some lanes for any job, and one more that only quick jobs may use, so that they never wait long."""

    def __init__(self, size: int, stopping: threading.Event) -> None:
        self.name = f"{Worker.prefix_here()}{os.getpid()}-{secrets.token_hex(4)}"
        self.size = size
        self._stopping = stopping
        self._lanes = [*(Lane() for _ in range(size)), Lane(quick_only=True)]
        self._busy: dict[Lane, Job] = {}
        self._claiming = threading.Lock()

    def start(self, warm_up: str) -> None:
        """Have the lanes call a function that loads their code now, and not when the first job waits."""
        for lane in self._lanes[: self.size]:
            lane.open(warm_up)

    def drain(self) -> None:
        """Answer a wake-up: run jobs for as long as one is waiting and a lane is free for it."""
        with _outlasting_the_database():
            while lane := self._fill_a_lane():
                try:
                    self._see_through(lane, self._busy[lane])
                finally:
                    del self._busy[lane]

    def keep(self) -> None:
        """Renew this worker's leases, take back those of dead workers, and make up for lost wake-ups."""
        with _outlasting_the_database():
            leases.beat(self.name, self.size, self._running())
            leases.sweep()
            scratch.clear_abandoned()
            self._wake_if_there_is_work()

    def stop(self) -> None:
        """Once `stopping` is set: wait for the lanes to hand back their jobs, and sign off."""
        with self._claiming:
            while self._busy:
                time.sleep(0.05)
        for lane in self._lanes:
            lane.close()
        with _outlasting_the_database():
            Worker.objects.filter(name=self.name).delete()

    def _running(self) -> list[Job]:
        return list(self._busy.values())

    def _next_lane(self) -> Lane | None:
        # While quick jobs run in other lanes, one of those is free soon: there is no need to crowd the cores.
        lanes = self._lanes[: self.size] if any(job.quick for job in self._running()) else self._lanes
        return next((lane for lane in lanes if lane not in self._busy), None)

    def _fill_a_lane(self) -> Lane | None:
        with self._claiming:
            lane = None if self._stopping.is_set() else self._next_lane()
            if lane and (job := leases.claim_next(self.name, quick_only=lane.quick_only)):
                self._busy[lane] = job
                return lane
        return None

    def _wake_if_there_is_work(self) -> None:
        if (lane := self._next_lane()) and leases.waiting(quick_only=lane.quick_only).exists():
            broker.wake([self.name])

    def _see_through(self, lane: Lane, job: Job) -> None:
        began, facts = time.monotonic(), leases.facts(job)
        _log.info("Job began", extra=facts)
        try:
            lane.begin(job)
            with _outlasting_the_database():
                self._wake_if_there_is_work()
            while not lane.is_done(_CANCEL_POLL_S):
                if self._stopping.is_set() or _was_taken_away(job):
                    raise EOFError
        except (EOFError, OSError):
            if self._stopping.is_set():
                leases.hand_back(job)  # first: the heartbeat has stopped, and a process can be slow to die
            cause = lane.close()
            leases.try_again(job, cause)  # does nothing to a job that was handed back or taken away
        _log.info("Job ended", extra=facts | {"seconds": round(time.monotonic() - began, 2)})


def _was_taken_away(job: Job) -> bool:
    with _outlasting_the_database():
        # A job that has just ended well has given up its claim too, and its process is worth keeping.
        return not (leases.held(job) | Job.objects.filter(id=job.id, status=Status.DONE)).exists()
    return False


@contextmanager
def _outlasting_the_database() -> Iterator[None]:
    """Whatever is left undone while the database is away, a lease that runs out puts right."""
    try:
        close_old_connections()
        yield
    except DatabaseError as error:
        _log.warning("The database cannot be reached: %s", error)
        connection.close()
