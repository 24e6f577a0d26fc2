"""Working on footage with every core.

A decoder's own threads mostly wait for each other, so several stretches between key frames are decoded at
once. Their frames go in batches to whichever worker is free, so footage with one key frame gains too.
"""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from itertools import islice
from queue import SimpleQueue
from threading import Event
from typing import TypeVar

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.frames import Frame
from tracking.core.machine import usable_cores
from tracking.core.picture_size import Size
from tracking.video.footage import Footage

T = TypeVar("T")

_MOST_DECODERS, _MOST_WORKERS = 4, 6
_BATCH_PIXELS, _BATCH_FRAMES = 4_000_000, 32
"""Larger batches cost less to hand over, and take more memory."""


def in_batches(
    work: Callable[[list[Frame]], T],
    footage: Footage,
    numbers: Ints,
    report: Callable[[float], None],
    size: Size | None = None,
) -> list[T]:
    """What `work` makes of each batch of these rising frames, in order. There is none if no frame decodes.

    `report` is told the share that is done, in the caller's thread. What it raises stops all work.
    """
    cores, (width, height) = min(usable_cores(), _MOST_WORKERS), size or (footage.width, footage.height)
    stretches = _stretches(numbers, footage.key_frames, min(2 * cores, _MOST_DECODERS))
    length, ahead = min(_BATCH_PIXELS // (width * height) + 1, _BATCH_FRAMES), -(-cores // len(stretches))
    stop, decoded = Event(), SimpleQueue[int]()

    def hand_out(stretch: Ints) -> list[Future[T]]:
        batches: list[Future[T]] = []
        try:
            with closing(footage.read(stretch, size)) as frames:
                while not stop.is_set() and (batch := list(islice(frames, length))):
                    if len(batches) >= ahead:
                        batches[-ahead].result()
                    batches.append(workers.submit(work, batch))
                    decoded.put(len(batch))
        except BaseException:
            stop.set()
            raise
        finally:
            decoded.put(0)
        return batches

    with ThreadPoolExecutor(cores) as workers, ThreadPoolExecutor(len(stretches), "decoder") as decoders:
        try:
            handed, done = [decoders.submit(hand_out, stretch) for stretch in stretches], 0
            for _ in stretches:
                for count in iter(decoded.get, 0):
                    done += count
                    report(done / len(numbers))
        finally:
            stop.set()
    results = [batch.result() for stretch in handed for batch in stretch.result()]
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
