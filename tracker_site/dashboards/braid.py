"""The braid: each identity is a strand in a lane of its own, which it leaves to run with its group.

It is laid out from the `group` column alone, so it holds for every tracker and after any edit.
Across is the frame, with frame n reaching from n to n + 1; down is the lane.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count, groupby
from statistics import fmean

import numpy as np

from tracking.core.tracks import Tracks

_BEND_SHARE = 0.012
"""Of the width: how long a strand takes to reach its group."""
_LABEL_SHARE = 0.05
"""Of the width: the room that a lane leaves between two strands."""
_PITCH_LANES = 0.2
_KNOT_LANES = 0.55


@dataclass
class _Stretch:
    """Frames in which an identity stays in one group, or alone."""

    id: int
    start: int
    end: int
    group: int
    is_unseen: bool
    y: float = 0.0


@dataclass
class Knot:
    """One group."""

    start: int
    end: int
    ids: list[int]
    count: int
    y: float = 0.0


@dataclass
class Strand:
    """An unbroken part of one identity, as the corners of a line."""

    id: int
    x: list[float] = field(default_factory=list)
    y: list[float] = field(default_factory=list)


@dataclass
class Braid:
    """All that is drawn."""

    lanes: int
    strands: list[Strand]
    knots: list[Knot]
    unseen: list[tuple[float, float, float]]
    """Start, end and lane of each interpolated or hidden stretch."""


def braid_of(tracks: Tracks, width_frames: int) -> Braid:
    """Lay out the tracks of a window that is so many frames wide."""
    stretches = _stretches(tracks)
    groups = _groups(stretches)
    lanes = _lanes(stretches, groups, _LABEL_SHARE * width_frames)
    for stretch in stretches:
        stretch.y = lanes[stretch.id]
    knots = _knots(groups, lanes)
    bend = _BEND_SHARE * width_frames
    _skip_short_returns(stretches, 2 * bend)
    strands = _strands(stretches, bend)
    unseen = [(float(s.start), float(s.end), s.y) for s in stretches if s.is_unseen and not s.group]
    return Braid(max(lanes.values(), default=-1) + 1, strands, knots, unseen)


def _stretches(tracks: Tracks) -> list[_Stretch]:
    """In order of id and then frame."""
    if not len(tracks):
        return []
    order = np.argsort(tracks.id, kind="stable")
    ids, frames, groups = tracks.id[order], tracks.frame[order], tracks.group[order]
    unseen = tracks.is_unseen[order]
    changes = (np.diff(ids) != 0) | (np.diff(frames) != 1) | (np.diff(groups) != 0) | np.diff(unseen)
    firsts, lasts = np.append(True, changes), np.append(changes, True)
    columns = (ids[firsts], frames[firsts], frames[lasts] + 1, groups[firsts], unseen[firsts])
    return [_Stretch(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def _groups(stretches: list[_Stretch]) -> list[list[_Stretch]]:
    """The stretches of each group, earliest group first. A number that is used again later is a new group."""
    groups: list[list[_Stretch]] = []
    number, end = 0, 0
    for stretch in sorted((s for s in stretches if s.group), key=lambda s: (s.group, s.start)):
        if stretch.group != number or stretch.start > end:
            groups.append([])
            number, end = stretch.group, 0
        groups[-1].append(stretch)
        end = max(end, stretch.end)
    return sorted(groups, key=lambda members: members[0].start)


def _lanes(stretches: list[_Stretch], groups: list[list[_Stretch]], room: float) -> dict[int, int]:
    """As few lanes as will do. Each identity takes the free one nearest to those that it will meet."""
    partners: dict[int, set[int]] = defaultdict(set)
    for members in groups:
        for member in members:
            partners[member.id] |= {other.id for other in members}
    lives = [list(own) for _, own in groupby(stretches, lambda s: s.id)]
    lanes: dict[int, int] = {}
    taken_until: list[float] = []
    for life in sorted(lives, key=lambda life: life[0].start):
        track = life[0].id
        free = [lane for lane, until in enumerate(taken_until) if until <= life[0].start]
        if not free:
            free = [len(taken_until)]
            taken_until.append(0)
        wish = fmean([lanes[other] for other in partners[track] if other in lanes] or [0])
        lanes[track] = min(free, key=lambda lane: abs(lane - wish))
        taken_until[lanes[track]] = life[-1].end + room
    return lanes


def _knots(groups: list[list[_Stretch]], lanes: dict[int, int]) -> list[Knot]:
    """Put each group between two lanes, where it hides no lone strand and no other group."""
    knots = []
    taken_until: dict[int, int] = {}
    for members in groups:
        ids = sorted({member.id for member in members}, key=lanes.__getitem__)
        start, end = members[0].start, max(member.end for member in members)
        wish = int(fmean(lanes[track] for track in ids) - 0.01)
        nearby = (gap for away in count() for gap in (wish + away, wish - away) if gap >= 0)
        gap = next(gap for gap in nearby if taken_until.get(gap, 0) <= start)
        taken_until[gap] = end
        pitch = min(_PITCH_LANES, _KNOT_LANES / len(ids))
        for member in members:
            member.y = round(gap + 0.5 + pitch * (ids.index(member.id) - (len(ids) - 1) / 2), 3)
        at_once = round(sum(member.end - member.start for member in members) / (end - start))
        knots.append(Knot(start, end, ids, at_once, gap + 0.5))
    return knots


def _skip_short_returns(stretches: list[_Stretch], least_frames: float) -> None:
    """A strand that is alone only briefly goes straight from one group to the next, not home and back."""
    for before, alone, after in zip(stretches, stretches[1:], stretches[2:], strict=False):
        is_between_groups = before.id == after.id and before.group and after.group and not alone.group
        if is_between_groups and after.start - before.end < least_frames:
            alone.y = round((before.y + after.y) / 2, 3)


def _strands(stretches: list[_Stretch], bend: float) -> list[Strand]:
    strands: list[Strand] = []
    previous = None
    for stretch in stretches:
        start = float(stretch.start)
        if previous is None or (previous.id, previous.end) != (stretch.id, stretch.start):
            strands.append(Strand(stretch.id))
        elif previous.y != stretch.y:
            # The bend lies outside a group where it can, so that a knot is as long as the merge was.
            between_groups = previous.group and stretch.group
            if between_groups or not previous.group:
                strands[-1].x[-1] = round(start - min(bend, (previous.end - previous.start) / 2), 2)
            if between_groups or not stretch.group:
                start = round(start + min(bend, (stretch.end - stretch.start) / 2), 2)
        strands[-1].x += [start, stretch.end]
        strands[-1].y += [stretch.y, stretch.y]
        previous = stretch
    return strands
