"""Asking the network about frame after frame, on every core, but only where the picture has changed."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bytes, Ints
from tracking.core.frames import Frame
from tracking.core.machine import usable_cores
from tracking.detection.neural.boxes import Boxes, with_riders_mounted, without_doubles
from tracking.detection.neural.change import changed, thumbnail, within
from tracking.detection.neural.network import Network
from tracking.detection.neural.windows import look_through
from tracking.video.colour import to_rgb

MOST_THREADS = 8
_STALE_S = 1.0
"""An answer is renewed after this long in any case, so that a chance miss does not last."""
_LEAST_CHANGED = 8
"""Pixels of a thumbnail: fewer than the edge of the smallest object that a network finds."""


class _Question(NamedTuple):
    time_s: float
    thumbnail: Bytes
    answer: Future[Boxes]


def answers(
    frames: Iterable[Frame], network: Network, windows: Ints, labels: Ints
) -> Iterator[tuple[Frame, Boxes]]:
    """Each frame with one box for each object. A window's answer stands for as long as it looks the same."""
    threads = min(usable_cores(), MOST_THREADS)
    latest: dict[int, _Question] = {}
    waiting: deque[tuple[Frame, list[_Question]]] = deque()

    def oldest() -> tuple[Frame, Boxes]:
        frame, questions = waiting.popleft()
        return frame, merged([question.answer.result() for question in questions], network, labels)

    with ThreadPoolExecutor(threads) as pool:
        for frame in frames:
            small, rgb = thumbnail(frame.y), to_rgb(frame)
            for index, window in enumerate(windows):
                if index not in latest or _is_outdated(latest[index], window, frame, small):
                    answer = pool.submit(look_through, window, rgb, network)
                    latest[index] = _Question(frame.time_s, small, answer)
            waiting.append((frame, list(latest.values())))
            if len(waiting) > threads:
                yield oldest()
        while waiting:
            yield oldest()


def merged(candidates: Iterable[Boxes], network: Network, labels: Ints) -> Boxes:
    """One box for each object of some classes, from the candidates of several windows."""
    found = Boxes.joined(candidates)
    return with_riders_mounted(without_doubles(found.select(np.isin(found.label, labels))), network.classes)


def _is_outdated(last: _Question, window: Ints, frame: Frame, small: Bytes) -> bool:
    change = within(changed(small, last.thumbnail), window, frame.y.shape[1])
    return frame.time_s >= last.time_s + _STALE_S or bool(np.count_nonzero(change) >= _LEAST_CHANGED)
