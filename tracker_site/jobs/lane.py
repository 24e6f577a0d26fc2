"""A process that runs one job at a time for a worker.

Jobs run apart from the worker so that it can go on beating while a solver holds the GIL, end a cancelled
job at once, and outlive a job that crashes. This module loads before Django does.
"""

import logging
import os
import signal
import sys
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from tracker_site.jobs.watchdog import HUNG_STATUS, watchdog
from tracker_site.processes import SPAWN, begin_child, start_child

_NICENESS = 5


class Lane:
    """The worker's end. The process is started when it is first needed, and kept for the next job."""

    def __init__(self, *, quick_only: bool = False) -> None:
        self.quick_only = quick_only
        self._process: BaseProcess | None = None

    def open(self, warm_up: str = "") -> None:
        """Start the process, unless it is running. `warm_up` is the path of a function for it to call."""
        if self._process is None or not self._process.is_alive():
            self._pipe, far_end = SPAWN.Pipe()
            self._process = start_child(partial(_serve, far_end, warm_up))
            far_end.close()

    def begin(self, job: object) -> None:
        """Hand over a claimed job."""
        self.open()
        self._pipe.send(job)

    def is_done(self, wait_s: float) -> bool:
        """Whether the job has ended by now. If the process died of it, this raises EOFError or OSError."""
        return self._pipe.poll(wait_s) and self._pipe.recv()

    def close(self) -> str:
        """End the process, and say what became of it if it had ended already."""
        process, self._process = self._process, None
        if process is None:
            return ""
        process.kill()
        process.join()
        self._pipe.close()
        return _cause_of_death(process.exitcode or 0)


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

    from tracker_site.jobs.work import perform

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
