"""Child processes that never outlive their parent."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from multiprocessing import resource_tracker
from multiprocessing.process import BaseProcess

import django

SPAWN = multiprocessing.get_context("spawn")
"""Never fork: it is unsafe with threads and open SQLite files, and Windows cannot."""


def start_child(function: Callable[[], object]) -> BaseProcess:
    """Call a function in a new process. Ctrl-C does not reach it, even as it loads: its parent ends it."""
    child = SPAWN.Process(target=function)
    if sys.platform == "win32":
        child.start()
        return child
    resource_tracker.ensure_running()  # first, since starting that would unblock the signal again
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        child.start()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
    return child


def begin_child(when_orphaned: Callable[[], object] = lambda: os._exit(1)) -> None:
    """Set up Django in a new process, which ends when its parent does, even if that was killed."""
    if parent := multiprocessing.parent_process():

        def watch() -> None:
            parent.join()
            when_orphaned()

        threading.Thread(target=watch, daemon=True).start()
    django.setup()
