"""Working on several stretches of footage at once. A decoder's own threads mostly wait for each other."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import TypeVar

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.frames import Frame
from tracking.core.machine import usable_cores
from tracking.video.footage import Footage

T = TypeVar("T")

_MOST_THREADS = 4
_REPORT_EVERY = 8


def in_stretches(
    work: Callable[[Iterator[Frame]], T], footage: Footage, numbers: Ints, report: Callable[[float], None]
) -> list[T]:
    """What `work` makes of each stretch of these rising frames, in order.

    The first is worked on in the caller's thread, and only that one calls `report`, with its share done.
    """
    first, *others = _stretches(numbers, footage.key_frames, min(usable_cores(), _MOST_THREADS))
    stop = Event()

    def reported() -> Iterator[Frame]:
        for index, frame in enumerate(footage.sample(first)):
            if index % _REPORT_EVERY == 0:
                report((index + 1) / len(first))
            yield frame

    def until_stopped(stretch: Ints) -> Iterator[Frame]:
        for frame in footage.sample(stretch):
            if stop.is_set():
                return
            yield frame

    with ThreadPoolExecutor(_MOST_THREADS) as pool:
        try:
            later = [pool.submit(work, until_stopped(stretch)) for stretch in others]
            results = [work(reported()), *(each.result() for each in later)]
        finally:
            stop.set()
    report(1.0)
    return results


def _stretches(numbers: Ints, key_frames: Ints, count: int) -> list[Ints]:
    """Up to `count`, as even as cuts at key frames allow, so that no frame is decoded twice."""
    cuts = np.searchsorted(numbers, key_frames)
    cuts = cuts[(cuts > 0) & (cuts < len(numbers))]
    if not len(cuts):
        return [numbers]
    even = np.arange(1, count) * len(numbers) / count
    return np.split(numbers, np.unique(cuts[np.abs(cuts - even[:, None]).argmin(axis=1)]))
