"""A process that runs one job at a time for a worker.

Jobs run apart from the worker so that it can go on beating while a solver holds the GIL, end a cancelled
job at once, and outlive a job that crashes. This module loads before Django does.
"""

import logging
import os
import signal
import sys
import time
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection

from tracker_site.jobs.watchdog import HUNG_STATUS, watchdog
from tracker_site.processes import SPAWN, begin_child, start_child

_NICENESS = 5
_PATIENCE_S = 1
"""A process that waits on a dead mount cannot be killed, and must not hold up the worker."""


class WorkerProcess:
    """The worker's end. The process is kept for job after job, until it dies or is ended."""

    def __init__(self, warm_up: str = "") -> None:
        """Start the process. `warm_up` is the path of a function for it to call before its first job."""
        self.pipe, far_end = SPAWN.Pipe()
        self._process = start_child(partial(_serve, far_end, warm_up))
        far_end.close()
        self._began, self._has_job = time.monotonic(), False

    @property
    def is_alive(self) -> bool:
        """Whether the process is still there."""
        return self._process.is_alive()

    @property
    def is_free(self) -> bool:
        """Whether it has seen its last job to the end."""
        with suppress(EOFError, OSError):  # it has died, which `is_alive` tells
            if self._has_job and self.pipe.poll() and self.pipe.recv():
                self._has_job = False
        return not self._has_job

    @property
    def busy_s(self) -> float:
        """The time since it was given its last job."""
        return time.monotonic() - self._began

    def begin(self, job: object) -> None:
        """Hand over a claimed job."""
        self._began, self._has_job = time.monotonic(), True
        with suppress(OSError):
            self.pipe.send(job)

    def end(self) -> str:
        """End the process, and say what became of it if it had ended already."""
        self._process.kill()
        self._process.join(_PATIENCE_S)
        self.pipe.close()
        return _cause_of_death(self._process.exitcode or 0)


def _cause_of_death(status: int) -> str:
    if status == HUNG_STATUS:
        return "The job hung: it waited for something, such as the storage, that never answered."
    if status >= 0:
        return f"The worker's process ended with status {status}."
    name = signal.Signals(-status).name
    hint = "was killed, most likely for lack of memory" if name == "SIGKILL" else "crashed"
    return f"The worker's process {hint} ({name})."


def _serve(pipe: Connection, warm_up: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(_NICENESS)  # pages come before tracking
    begin_child()
    from django.db import close_old_connections
    from django.utils.module_loading import import_string

    from tracker_site.jobs.runner import perform

    try:
        if warm_up:
            import_string(warm_up)()
    except Exception:
        logging.getLogger(__name__).exception("Warming up broke off")
    while True:
        try:
            job = pipe.recv()
        except EOFError:
            return
        close_old_connections()
        with watchdog():
            perform(job)
        pipe.send(True)
