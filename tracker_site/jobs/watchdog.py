"""Ending a job that hangs, such as on a lock or a dead mount. Its worker would renew its lease for ever.

Hanging is told by the processor's time, and not by progress, of which a solver may report none for long.
Even a trickle from the storage takes some. A child process's time is not seen, so jobs use threads.
"""

import faulthandler
import os
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

HUNG_STATUS = 75
LOOK_EVERY_S = 5.0
_STILL_LOOKS = 60
_LEAST_WORK_S = 0.001


@contextmanager
def watchdog() -> Iterator[None]:
    """End this process, and print where its threads stand, if it comes to a standstill inside the block."""
    left = threading.Event()
    threading.Thread(target=_watch, args=(left,), daemon=True).start()
    try:
        yield
    finally:
        left.set()


def comes_to_a_standstill(used_s: Iterable[float]) -> bool:
    """Whether the processor's time stops rising from look to look.

    Looks are counted and not seconds, so a night for which the machine slept is one look.
    """
    latest: deque[float] = deque(maxlen=_STILL_LOOKS + 1)
    for reading in used_s:
        latest.append(reading)
        if len(latest) == latest.maxlen and reading - latest[0] < _LEAST_WORK_S:
            return True
    return False


def _watch(left: threading.Event) -> None:
    if comes_to_a_standstill(_used_by_other_threads_s(left)):
        faulthandler.dump_traceback()
        os._exit(HUNG_STATUS)


def _used_by_other_threads_s(left: threading.Event) -> Iterator[float]:
    while not left.wait(LOOK_EVERY_S):
        yield time.process_time() - time.thread_time()
