"""How the files of one recording follow each other: with time missing between them, or with frames shared.

Clocks tell of gaps and of the order, to a second. Pictures tell of shared frames, where something moves.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import combinations, pairwise

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.errors import InputError
from tracking.video import timing
from tracking.video.clocks import clock_in_name
from tracking.video.images import natural_order
from tracking.video.index import Seam
from tracking.video.parts import Part
from tracking.video.planes import fitted


@dataclass(frozen=True)
class _Rules:
    slack_s: float = 2.0
    """Clocks are in whole seconds. Files that are nearer than this follow each other."""
    search_s: float = 12.0
    """With no clock, so many seconds at each end are compared. Each costs its decoding."""
    side_px: int = 96
    level: int = 16
    """Of 255. Two encodings of one frame differ by less at this size, and a moving object by more."""
    least_moved: int = 12
    """Pixels that must change within the shared frames before they prove anything."""
    most_unlike: float = 0.05
    """What may differ between the two copies, as a share of what moves."""


_RULES = _Rules()


def clock_of(part: Part) -> datetime | None:
    """When a file says that it began. Its name goes first, since a user can correct that."""
    return clock_in_name(part.name) or part.index.clock


def seams_of(parts: Sequence[Part]) -> list[Seam]:
    """A seam for each part, the first too. Parts that are out of order, or given twice, are refused."""
    notes: list[str] = []
    gaps_s = _gaps_by_clock(parts, notes) if len(parts) > 1 else []
    if gaps_s is None:
        _refuse_repeats(parts)
        notes += _without_clocks([part.name for part in parts])
    later = (_seam(*pair, None if gaps_s is None else gaps_s[at]) for at, pair in enumerate(pairwise(parts)))
    return [Seam(warnings=notes), *later]


def _seam(earlier: Part, later: Part, gap_s: float | None) -> Seam:
    pair, fps = f"{earlier.name} and {later.name}", earlier.index.fps
    if gap_s is not None and gap_s >= _RULES.slack_s:
        note = f"By their clocks, {timing.clock(gap_s)} is missing between {pair}."
        return Seam(round(gap_s * fps) / fps, warnings=[note])
    most = min(len(earlier.index.times_s), len(later.index.times_s) - 1)
    low_s, high_s = (
        (0.0, _RULES.search_s) if gap_s is None else (-gap_s - _RULES.slack_s, _RULES.slack_s - gap_s)
    )
    counts = np.arange(max(2, round(low_s * fps)), min(round(high_s * fps), most) + 1)
    shared, moves = _shared_frames(earlier, later, counts) if len(counts) else (0, True)
    if not shared and low_s > 0 and gap_s is not None:
        if moves:
            doubt = f"By their clocks {pair} overlap, but their pictures differ. They were joined end to end."
            return Seam(warnings=[doubt])
        shared = min(round(-gap_s * fps), most)
    note = f"{pair} overlap by {shared / fps:.1f} s. Those frames are used once."
    return Seam(0, shared, [note] if shared else [])


def _gaps_by_clock(parts: Sequence[Part], notes: list[str]) -> list[float] | None:
    """Seconds from each part's end to the next one's start; None if the clocks cannot tell.

    Some cameras stamp a file as they close it. Of the readings, that with the most flush seams is taken.
    """
    lengths_s = np.array([np.ptp(part.index.times_s) + 1 / part.index.fps for part in parts])
    named = [clock_in_name(part.name) for part in parts]
    by_name, stamped = _seconds(named), _seconds([part.index.clock for part in parts])
    changes = [] if by_name is None else _undo_summer_time(by_name, named, lengths_s)
    starts = [by_name, stamped, None if stamped is None else stamped - lengths_s]
    readings = [(each, np.diff(each) - lengths_s[:-1]) for each in starts if each is not None]
    if not readings:
        return None
    starts_s, gaps_s = max(readings, key=lambda reading: (np.abs(reading[1]) < _RULES.slack_s).sum())
    if (np.diff(starts_s) < 0).any():
        order = ", ".join(parts[at].name for at in np.argsort(starts_s))
        raise InputError(
            f"By their clocks the files go {order}. Give them in that order. If the clocks are wrong, "
            "put the right time into each file's name, like 2026-05-04_07-00-00."
        )
    if starts_s is by_name:
        notes += [
            f"The clock jumps by an hour before {parts[at].name}: that is taken for summer time."
            for at in changes
        ]
    return gaps_s.tolist()


def _seconds(clocks: Sequence[datetime | None]) -> Floats | None:
    """None unless all have a clock of their own: a camera may give each chapter the recording's."""
    seconds = [clock.replace(tzinfo=clock.tzinfo or UTC).timestamp() for clock in clocks if clock]
    return np.array(seconds) if len(set(seconds)) == len(clocks) else None


def _undo_summer_time(starts_s: Floats, clocks: Sequence[datetime | None], lengths_s: Floats) -> list[int]:
    """In place. Gives the parts before which a local clock jumped by an hour, on a Sunday night in season."""
    changes = []
    for at, jump_s in enumerate(np.diff(starts_s) - lengths_s[:-1], 1):
        clock = clocks[at]
        is_the_night = clock and clock.weekday() == 6 and clock.hour <= 4 and clock.month in (3, 4, 9, 10, 11)
        if is_the_night and abs(abs(jump_s) - 3600) < _RULES.slack_s:
            starts_s[at:] -= np.copysign(3600, jump_s)
            changes.append(at)
    return changes


def _without_clocks(names: list[str]) -> list[str]:
    notes = [
        "The files have no clocks of their own, in their names or their metadata. Each is taken to begin "
        "where the last ends, so any time that is missing between them cannot be seen."
    ]
    if names != sorted(names, key=natural_order):
        notes.append(f"The files were joined as given, not by their numbers: {', '.join(names)}.")
    return notes


def _refuse_repeats(parts: Sequence[Part]) -> None:
    for one, other in combinations(parts, 2):
        count = len(one.index.times_s)
        if count == len(other.index.times_s) and np.array_equal(one.index.keys[:, 4], other.index.keys[:, 4]):
            frames = np.unique(np.linspace(0, count - 1, 5).astype(int))
            if np.array_equal(_thumbnails(one, frames), _thumbnails(other, frames)):
                raise InputError(f"{one.name} and {other.name} are the same video. Give it once.")


def _shared_frames(earlier: Part, later: Part, counts: Ints) -> tuple[int, bool]:
    """That of the rising counts for which the one's last frames are the other's first, or 0; and whether
    anything moves there, without which the pictures cannot tell."""
    span = min(int(counts[-1]), round(_RULES.search_s * later.index.fps))
    tail_from = len(earlier.index.times_s) - counts[-1]
    tail = _thumbnails(earlier, tail_from + np.arange(min(counts[-1], len(counts) + span)))
    head = _thumbnails(later, np.arange(span))
    moved = np.cumsum(_unlike(head, head[:1]))
    shares = np.full(len(counts), np.inf)
    for at, count in enumerate(counts):
        length = min(count, span)
        rows = np.unique(np.linspace(0, length - 1, 16).astype(int))
        if moved[length - 1] >= _RULES.least_moved:
            unlike = _unlike(tail[counts[-1] - count + rows], head[rows]).mean()
            shares[at] = unlike / (moved[length - 1] / length)
    best = int(shares.argmin())
    return int(counts[best]) if shares[best] <= _RULES.most_unlike else 0, bool(np.isfinite(shares).any())


def _thumbnails(part: Part, frames: Ints) -> Ints:
    """Shape (frames, pixels). A frame that does not decode is black."""
    size = fitted((part.index.width, part.index.height), _RULES.side_px)
    pictures = np.zeros((len(frames), size[0] * size[1]), np.int16)
    for frame, planes, _ in part.read(frames, size):
        pictures[np.searchsorted(frames, frame)] = planes[0].ravel()
    return pictures


def _unlike(one: Ints, other: Ints) -> Ints:
    return (np.abs(one - other) > _RULES.level).sum(axis=1)
