"""The tracker's doubts as a person meets them: after the edits so far, and with a repair to offer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tracking.core.boxes import areas, centres
from tracking.core.result import Doubt
from tracking.core.tracks import State, Tracks
from tracking.corrections.edits import LAST_FRAME, Delete, Edit, Join, Split, Swap
from tracking.corrections.log import Log
from tracking.corrections.steps import Box

Spans = Mapping[int, tuple[int, int]]
"""The first and last frame of each track."""

REACH_S = 5.0
"""How far from a doubt, either way, `moment_of` looks for clear views and for a track to join."""
_CLEARANCE_S = 0.3
_OVERLAP_S = 1.0
_SIZES_PER_S = 4.0
"""A track is offered for joining only if an object no faster than this could have made the jump."""


@dataclass(frozen=True)
class Sighting:
    """One box."""

    id: int
    frame: int
    box: Box


@dataclass(frozen=True)
class Passage:
    """Who went into a doubtful moment, and who came out as the same object."""

    before: Sighting | None
    after: Sighting | None


@dataclass(frozen=True)
class Moment:
    """What to look at, and the edit to make if the tracker was wrong."""

    passages: list[Passage]
    repair: Edit | None


def open_doubts(doubts: Sequence[Doubt], log: Log, spans: Spans) -> dict[int, Doubt]:
    """By their place in the result, most doubtful first and with today's ids: those that still need eyes."""
    settled, found = log.settled, {}
    for number, doubt in sorted(enumerate(doubts), key=lambda item: (-item[1].doubt, item[1].first_frame)):
        if number not in settled and (current := as_it_stands(doubt, log, spans)):
            found[number] = current
    return found


def as_it_stands(doubt: Doubt, log: Log, spans: Spans) -> Doubt | None:
    """The doubt with today's ids; None if an edit has removed its cause."""
    if any(track in log.changed for track in doubt.ids):
        doubt = replace(doubt, ids=_current_ids(doubt, log, spans))
    return doubt if _still_there(doubt, spans) else None


def moment_of(doubt: Doubt, nearby: Tracks, spans: Spans, fps: float) -> Moment:
    """Lay out an open doubt. `nearby` holds the current tracks from `REACH_S` before it to as long after."""
    if doubt.kind == "missed":
        return Moment([], None)
    if doubt.kind == "false":
        views = (_clear_view(nearby, doubt.ids[0], frame) for frame in (doubt.first_frame, doubt.last_frame))
        return Moment([Passage(*views)], Delete(track=doubt.ids[0]))
    if doubt.kind in ("start", "end"):
        return _loose_end(doubt, nearby, spans, fps)
    clearance = round(_CLEARANCE_S * fps)
    passages = [
        Passage(
            _clear_view(nearby.between(1, doubt.first_frame - 1), track, doubt.first_frame - 1 - clearance),
            _clear_view(
                nearby.between(doubt.last_frame + 1, LAST_FRAME), track, doubt.last_frame + 1 + clearance
            ),
        )
        for track in doubt.ids
    ]
    if len(doubt.ids) > 1:
        return Moment(passages, Swap(track=doubt.ids[0], other=doubt.ids[1], frame=doubt.swap_frame))
    return Moment(passages, Split(track=doubt.ids[0], frame=doubt.swap_frame))


def _current_ids(doubt: Doubt, log: Log, spans: Spans) -> tuple[int, ...]:
    frames = (doubt.swap_frame, doubt.first_frame, doubt.last_frame)
    ids = []
    for original in doubt.ids:
        heirs = (log.corrections.current_id(original, frame) for frame in frames)
        ids += [heir for heir in heirs if heir is not None and heir in spans][:1]
    return tuple(dict.fromkeys(ids))


def _still_there(doubt: Doubt, spans: Spans) -> bool:
    if not doubt.ids or any(track not in spans for track in doubt.ids):
        return doubt.kind == "missed"
    first, last = spans[doubt.ids[0]]
    return {
        "merge": len(doubt.ids) > 1,
        "gap": len(doubt.ids) > 1 or first < doubt.swap_frame <= last,
        "jump": len(doubt.ids) > 1 or first < doubt.swap_frame <= last,
        "false": first <= doubt.swap_frame <= last,
        "start": doubt.first_frame <= first <= doubt.last_frame,
        "end": doubt.first_frame <= last <= doubt.last_frame,
    }[doubt.kind]


def _clear_view(rows: Tracks, track: int, frame: int) -> Sighting | None:
    """The track's box nearest to a frame in which it was seen alone, or failing that any box."""
    own = rows.select(rows.id == track)
    alone = own.select(np.isin(own.state, (State.OBSERVED, State.EDITED)))
    best = alone if len(alone) else own
    return _sighting(best, int(np.abs(best.frame - frame).argmin())) if len(best) else None


def _loose_end(doubt: Doubt, nearby: Tracks, spans: Spans, fps: float) -> Moment:
    """An end is paired with the likeliest start of another track, and a start with an end."""
    track, is_end = doubt.ids[0], doubt.kind == "end"
    own = _clear_view(nearby, track, spans[track][is_end])
    if own is None:
        return Moment([], None)
    facing = np.array([spans[other][not is_end] for other in nearby.id.tolist()])
    others = nearby.select((nearby.frame == facing) & (nearby.id != track))
    wait_s = (others.frame - own.frame) * (1 if is_end else -1) / fps
    box = np.array(own.box)
    sizes_away = np.linalg.norm(centres(others.box) - centres(box), axis=1) / (np.sqrt(areas(box)) + 1e-9)
    possible = np.flatnonzero((wait_s > -_OVERLAP_S) & (sizes_away < 1 + _SIZES_PER_S * np.abs(wait_s)))
    partner = None
    if len(possible):
        partner = _sighting(others, possible[(sizes_away + np.abs(wait_s))[possible].argmin()])
    before, after = (own, partner) if is_end else (partner, own)
    repair = Join(track=before.id, other=after.id) if before and after else None
    return Moment([Passage(before, after)], repair)


def _sighting(rows: Tracks, row: int) -> Sighting:
    return Sighting(int(rows.id[row]), int(rows.frame[row]), tuple(rows.box[row].round(1).tolist()))
