"""Whether the number of objects that the user gave is the number that is seen."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tracking.audit.audit import Audit
from tracking.core.arrays import Bools
from tracking.core.tracks import State, Tracks

_ALIKE = 2.0
"""An untracked detection is another object if its area is within this factor of the tracked ones'."""
_ALL_APART = 0.85
"""At this quantile of the blobs in a frame, no two objects touch, and none has yet fallen in two."""
_APART = 0.75
"""Of the objects that are really there, at least this share is apart in some frame."""


class Miscount(NamedTuple):
    """A count that the video does not bear out."""

    arena: int
    """From 1; 0 where none is drawn."""
    given: int
    seen: int
    frame: int | None
    is_certain: bool
    """If not, the missing ones may be lying together all the time."""


def miscounts(audit: Audit) -> Iterator[Miscount]:
    """One for each arena whose count is wrong."""
    view, tracks = audit.view, audit.tracks
    for number, arena in enumerate(view.arenas, 1) if view.arenas else [(0, view)]:
        if not (given := arena.objects or view.objects):
            continue
        own = tracks.select(tracks.arena == number) if number else tracks
        ids, (apart, fullest) = len(np.unique(own.id[~own.is_unseen])), _most_apart(own)
        seen, frame = _with_others(audit, number)
        if seen > given or ids < given:
            yield Miscount(number, given, seen if seen > given else ids, frame or fullest, True)
        elif apart < _APART * given and not (own.state == State.HIDDEN).any():
            yield Miscount(number, given, apart, fullest, False)


def _most_apart(tracks: Tracks) -> tuple[int, int | None]:
    """The most blobs in one frame, a hundredth of the frames aside, and such a frame."""
    is_alone = ~tracks.is_unseen & (tracks.group == 0)
    groups = np.unique((tracks.frame.astype(np.int64) << 32 | tracks.group)[tracks.group > 0]) >> 32
    frames, blobs = np.unique(np.append(tracks.frame[is_alone], groups), return_counts=True)
    if not len(frames):
        return 0, None
    most = int(np.quantile(blobs, 0.99, method="lower"))
    return most, int(frames[blobs == most][0])


def _with_others(audit: Audit, arena: int) -> tuple[int, int | None]:
    """If most frames hold untracked detections like the tracked ones: how many objects there are, and a frame
    that shows them. Otherwise 0."""
    if (detected := audit.evidence.detected) is None:
        return 0, None
    is_here: Bools = detected.arena == arena if arena else np.ones(len(detected.frame), bool)
    if not (tracked := detected.area[is_here & ~audit.is_untracked]).size:
        return 0, None
    ratio, place = detected.area / np.median(tracked), np.searchsorted(detected.frames, detected.frame)
    is_object = is_here & (ratio > 1 / _ALIKE)
    others, blobs = (
        np.bincount(place[rows], minlength=len(detected.frames))
        for rows in (is_object & audit.is_untracked & (ratio < _ALIKE), is_object)
    )
    if not np.quantile(others, 0.5, method="lower"):
        return 0, None
    seen = int(np.quantile(blobs, _ALL_APART, method="lower"))
    return seen, int(detected.frames[np.abs(blobs - seen).argmin()])
