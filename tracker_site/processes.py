"""Child processes that never outlive their parent."""

import multiprocessing
import os
import threading
from collections.abc import Callable

import django

SPAWN = multiprocessing.get_context("spawn")
"""Never fork: it is unsafe with threads and open SQLite files, and Windows cannot."""


def begin_child(when_orphaned: Callable[[], object] = lambda: os._exit(1)) -> None:
    """Set up Django in a new process, which ends when its parent does, even if that was killed."""
    if parent := multiprocessing.parent_process():

        def watch() -> None:
            parent.join()
            when_orphaned()

        threading.Thread(target=watch, daemon=True).start()
    django.setup()
