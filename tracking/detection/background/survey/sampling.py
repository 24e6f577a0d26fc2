"""Which frames the survey looks at, and making them comparable."""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bools, Ints, evenly
from tracking.core.frames import Frame
from tracking.core.machine import in_threads
from tracking.imaging.lighting import WHITE, relit, tile_counts
from tracking.imaging.planes import Planes, Size, empty_stack
from tracking.imaging.stabilising import find_shift, landmarks, shifted_back
from tracking.video.batches import in_batches
from tracking.video.footage import Footage

_GOLDEN = 0.6180339887
_PAIRS = 12
_PAIR_S = 0.1
"""Between the frames of a pair. In less, slow objects do not move; in more, fast ones are not linked."""


class Samples(NamedTuple):
    """Frames from all over a stretch of time, in their order."""

    numbers: Ints
    pictures: Planes

    def of(self, numbers: Ints) -> Planes:
        """The pictures of those of these frames that are here."""
        return self.pictures.at(np.isin(self.numbers, numbers))


def spread(footage: Footage, first: int, last: int, count: int) -> Ints:
    """Up to `count` frames, spread over the span and drawn towards key frames, where decoding is cheap."""
    length = last - first + 1
    if length <= count:
        return np.arange(first, last + 1)
    ideal = first + _unevenly(length, count)
    keys = footage.key_frames
    keys = np.concatenate([[first], keys[(keys > first) & (keys <= last)]])
    key = keys[np.searchsorted(keys, ideal, side="right") - 1]
    patience = min(3 * footage.timeline.fps, length / count / 4)
    share = min(1, max(8, patience * len(keys) ** 2 / length) / len(keys))
    return np.unique(key + ((ideal - key) * share).astype(int))


def keys_or_spread(footage: Footage, first: int, last: int, count: int) -> Ints:
    """Key frames alone where the span has enough, so that visiting all of a long video costs little."""
    keys = footage.key_frames
    keys = keys[(keys >= first) & (keys <= last)]
    if len(keys) < count:
        return spread(footage, first, last, count)
    return np.unique(keys[_unevenly(len(keys), count)])


def _unevenly(length: int, count: int) -> Ints:
    """Places in uneven steps, so that nothing periodic, such as a clock's last digit, looks alike in all."""
    places = ((np.arange(count) + np.arange(count) * _GOLDEN % 1) * length / count).astype(int)
    return np.append(places[:-1], length - 1)


def pairs_among(numbers: Ints, fps: float, last: int) -> Ints:
    """Some of these frames, each with the one a moment later; shape (pairs, 2)."""
    lag = max(1, round(_PAIR_S * fps))
    return evenly(numbers[numbers + lag <= last], _PAIRS)[:, None] + (0, lag)


def read_samples(
    footage: Footage, numbers: Ints, size: Size, report: Callable[[float], None] = lambda _: None
) -> Samples:
    """Those of the rising frames that can be read. `report` is told the share that is done."""
    stack, is_read = empty_stack(len(numbers), size), np.zeros(len(numbers), bool)

    def keep(frames: list[Frame]) -> None:
        for frame in frames:
            index = int(np.searchsorted(numbers, frame.number))
            stack.put(index, Planes(frame.y, frame.u, frame.v))
            is_read[index] = True

    in_batches(keep, footage, numbers, report, size)
    return Samples(numbers[is_read], stack if is_read.all() else stack.at(is_read))


def most_typical(pictures: Planes) -> tuple[Planes, Bools]:
    """The picture that most others are like, and which of them are, apart from their exposure."""
    small = np.array([cv2.resize(luma, (48, 36)).ravel() for luma in pictures.y], np.float32)
    has_content = small.std(axis=1) > 0.2 * np.quantile(small.std(axis=1), 0.75)
    burnt_out = (small >= WHITE - 3).mean(axis=1)
    level = np.maximum(small.mean(axis=1, keepdims=True) - 16, 4)
    small = (small - 16) * (np.median(level) / level)
    apart = np.array([np.minimum(np.abs(small - one), 16).mean(axis=1) for one in small])
    typical = np.argmin(np.quantile(apart, 0.3, axis=1) + 100 * ~has_content + 20 * burnt_out)
    is_alike = apart[typical] <= 2 * np.quantile(apart[typical], 0.3) + 2
    return pictures.at(int(typical)).copy(), is_alike


def steady(pictures: Planes, reference: Planes, *, local_light: bool = True) -> None:
    """Give each picture the reference's position and light, in place."""
    marks = landmarks(reference.y)
    tiles = tile_counts(reference.size, max(reference.size) / 12) if local_light else (1, 1)

    def steady_one(index: int) -> None:
        in_place = shifted_back(pictures.at(index), find_shift(pictures.y[index], marks), reference)
        pictures.put(index, relit(in_place, reference, tiles))

    in_threads(steady_one, range(len(pictures.y)))
