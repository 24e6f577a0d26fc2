"""What this process has to work with."""

import ctypes
import math
import os
import platform
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")

CGROUP = Path("/sys/fs/cgroup")
_QUOTA_FILES = (("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"))
"""Where versions 2 and 1 of Linux's control groups state so much processor time in each period."""


def usable_cores() -> int:
    """The cores that it may run on, or the fewer that its container has the time of (`docker --cpus`)."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for names in _QUOTA_FILES:
        with suppress(OSError):
            quota, period = " ".join((CGROUP / name).read_text() for name in names).split()
            if quota.isdecimal():  # "max" and -1 mean that there is none
                return min(cores, math.ceil(int(quota) / int(period)))
    return cores


def release_memory() -> None:
    """Give back what threads have freed. glibc would keep it for threads, out of the next stage's reach."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)


def in_threads(work: Callable[[A], B], items: Iterable[A]) -> list[B]:
    """What `work` makes of each item, in order. It pays where the work is NumPy's, OpenCV's or Numba's."""
    with ThreadPoolExecutor(min(usable_cores(), 4)) as pool:
        return list(pool.map(work, items))
