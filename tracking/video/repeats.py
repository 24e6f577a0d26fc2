"""Footage that was padded to a higher frame rate, by showing each picture more than once."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from threading import Event

import cv2
import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.frames import Frame
from tracking.core.machine import in_threads
from tracking.video.footage import Footage
from tracking.video.planes import fitted


@dataclass(frozen=True)
class _Rules:
    side_px: int = 640
    """Frames are compared at this size, after a blur of 3 pixels. Smaller, and small objects vanish."""
    noise_levels: tuple[float, float] = (3, 12)
    """Coding a picture again changes it by up to so many grey levels: in a faint scene, and in any."""
    noise_share: float = 0.25
    """Between those two, it is this share of the largest change."""
    longest_new_run: int = 12
    """More new pictures in a row mean that the rate is true, or so nearly that trackers do not mind."""
    longest_repeat_s: float = 2
    """A picture that stands for longer shows a scene at rest."""
    regular_share: float = 0.7
    """Padding has a rhythm, which this share of the runs must keep. Lower, and hops would pass for it."""
    probes: int = 4
    probe_s: float = 4
    probe_frames: int = 120
    span_frames: int = 250
    spans_at_once: int = 4
    """Stretches of about so many frames, from key frame to key frame, are read side by side."""


_RULES = _Rules()


def repeated_frames(footage: Footage, first: int, last: int, report: Callable[[float], None]) -> Ints:
    """The frames from first to last that show the picture of the frame before; none unless it is padded.

    A few seconds are probed, and only footage that is padded there is read whole.
    """
    size, fps = fitted((footage.width, footage.height), _RULES.side_px), footage.timeline.fps
    length = min(round(_RULES.probe_s * fps) + 2, _RULES.probe_frames)

    keys, is_true = footage.key_frames, Event()

    def changes_in(span: tuple[int, int]) -> Floats:
        """Of the frames after the span's first. It gives up once the rate is proved true."""
        changes = np.full(span[1] - span[0], np.nan)
        for number, change in _changes(footage.read(np.arange(span[0], span[1] + 1), size)):
            changes[number - span[0] - 1] = change
            latest = changes[: number - span[0]][-_RULES.longest_new_run - 1 :]
            if len(latest) > _RULES.longest_new_run and (latest > _RULES.noise_levels[1]).all():
                is_true.set()
            if is_true.is_set():
                break
        return changes

    def repeats_between(start: int, end: int, report: Callable[[float], None]) -> Bools | None:
        inner = keys[(keys > start) & (keys < end)]
        cuts = inner[np.unique((inner - start) // _RULES.span_frames, return_index=True)[1]]
        spans, changes = list(pairwise([start, *cuts.tolist(), end])), [np.array([np.nan])]
        for index in range(0, len(spans), _RULES.spans_at_once):
            changes += in_threads(changes_in, spans[index : index + _RULES.spans_at_once])
            if is_true.is_set():
                return None
            report(len(changes) / (len(spans) + 1))
        return _repeats(np.concatenate(changes), fps)

    starts = np.linspace(first, max(first, last - length), min(_RULES.probes, 1 + (last - first) // length))
    for start in starts.astype(int).tolist():
        if (key := int(keys[keys <= start].max(initial=1))) < start - 3 * length and start > first:
            continue  # too dear to reach
        start = max(key, first)
        if (found := repeats_between(start, min(start + length, last), lambda _: None)) is None:
            break
        if found.any():
            found = repeats_between(first, last, report)
            return first + np.flatnonzero([] if found is None else found)
    return np.zeros(0, np.int64)


def _changes(frames: Iterable[Frame]) -> Iterator[tuple[int, float]]:
    """Each frame's number, and the most by which a spot in it differs from the frame before."""
    before = None
    for frame in frames:
        picture = cv2.blur(frame.y, (3, 3))
        if before is not None:
            yield frame.number, cv2.norm(picture, before, cv2.NORM_INF)
        before = picture


def _repeats(changes: Floats, fps: float) -> Bools | None:
    """Which frames are repeats, shape (frames,). None if the changes prove the rate true."""
    largest = np.nan_to_num(changes).max()
    is_repeat = changes <= np.clip(_RULES.noise_share * largest, *_RULES.noise_levels)
    edges = np.flatnonzero(np.diff(is_repeat, prepend=False, append=False))
    starts, lengths = edges[::2], edges[1::2] - edges[::2]
    new_runs = np.append(starts, len(changes)) - np.append(0, starts + lengths)
    if new_runs.max() > _RULES.longest_new_run:
        return None
    # The first and the last run are cut off, and a long one is a rest.
    repeat_runs = lengths[1:-1][lengths[1:-1] <= _RULES.longest_repeat_s * fps]
    if len(repeat_runs) < 2 or not _is_rhythm(repeat_runs, new_runs[1:-1]):
        return np.zeros(len(changes), bool)
    # While nothing moves, a new picture looks like a repeat. There the rhythm is taken to go on.
    usual = np.median(repeat_runs)
    step = 1 + repeat_runs[repeat_runs <= usual + 1].mean() / np.median(new_runs[1:-1])
    for start, length in zip(starts[lengths > usual + 1], lengths[lengths > usual + 1], strict=True):
        places = np.linspace(start - 1, start + length, round((length + 1) / step) + 1)
        is_repeat[places[1:-1].round().astype(int)] = False
    return is_repeat


def _is_rhythm(repeat_runs: Ints, new_runs: Ints) -> bool:
    """Padding either repeats every picture, or puts single repeats at even steps."""
    return min(np.median(repeat_runs), np.median(new_runs)) == 1 and all(
        np.mean(np.abs(runs - np.median(runs)) <= 1) >= _RULES.regular_share
        for runs in (repeat_runs, new_runs)
    )
