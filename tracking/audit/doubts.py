"""The review queue: the tracker's own doubts, and those that the audit's signs add."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from tracking.audit.audit import Audit
from tracking.audit.signs import FADING
from tracking.core.arrays import Floats, rows_by_label
from tracking.core.boxes import areas, centres, iou, shared_areas
from tracking.core.result import Doubt
from tracking.core.tracks import Tracks

_FADED = 0.5
_LOOSE = 0.2
"""The doubt of a start or an end in plain view that no other track fits."""
_BREAK_S = 5.0
_MOST_GAPS = 1000
_MOST_MISSED = 20
_SAME_MISS_S = 2.0
"""A miss within this time of another, and near it, is of the same object."""


def review_queue(doubts: Sequence[Doubt], audit: Audit) -> tuple[Doubt, ...]:
    """All of them, most doubtful first."""
    weighed = _with_breaks(_with_occlusions(doubts, audit.tracks), audit)
    every = [*_with_jumps(weighed, _jumps(audit)), *_missed(audit), *_false(audit)]
    return tuple(sorted(every, key=lambda doubt: (-doubt.doubt, doubt.first_frame)))


def _with_occlusions(doubts: Sequence[Doubt], tracks: Tracks) -> list[Doubt]:
    """A gap is likelier to hide a swap if it is spent behind another. Only the longest are looked at."""
    ranked = list(doubts)
    gaps = [place for place, doubt in enumerate(doubts) if doubt.kind == "gap" and len(doubt.ids) == 1]
    for place in sorted(gaps, key=lambda place: -doubts[place].doubt)[:_MOST_GAPS]:
        gap = doubts[place]
        middle = (gap.first_frame + gap.last_frame) // 2
        rows = tracks.between(middle, middle)
        is_own = rows.id == gap.ids[0]
        hidden = iou(rows.box[is_own, None], rows.box[~is_own]).max(initial=0)
        ranked[place] = replace(gap, doubt=_either(gap.doubt, float(hidden * np.sqrt(gap.doubt))))
    return ranked


def _with_breaks(doubts: list[Doubt], audit: Audit) -> list[Doubt]:
    """A start is most doubtful where another track ended just before; that end is then the same question.

    Failing that, a track that starts or ends at a fraction of its size is in the distance.
    """
    places = [place for place, doubt in enumerate(doubts) if doubt.kind in ("start", "end")]
    tracks, weighed = audit.tracks, list(doubts)
    rows = tracks.rows_by_id() if places else {}
    lasts = np.sort([own[-1] for own in rows.values()]).astype(int)
    last_frames, reach = tracks.frame[lasts], _BREAK_S * audit.scene.fps
    last_centres, last_sizes = centres(tracks.box[lasts]), np.sqrt(areas(tracks.box[lasts]))
    for place in places:
        doubt = doubts[place]
        if (own := rows.get(doubt.ids[0])) is None:
            continue
        sizes, end = np.sqrt(areas(tracks.box[own])) + 1e-9, 0 if doubt.kind == "start" else -1
        value = FADING if sizes[end] <= _FADED * np.sort(sizes)[round(0.9 * (len(own) - 1))] else _LOOSE
        if doubt.kind == "start":
            earlier = slice(*np.searchsorted(last_frames, [doubt.swap_frame - reach, doubt.swap_frame]))
            away = np.hypot(*(last_centres[earlier] - centres(tracks.box[own[0]])).T) / sizes[0]
            unlike = np.abs(np.log(last_sizes[earlier] / sizes[0] + 1e-9))
            wait = (doubt.swap_frame - last_frames[earlier]) / reach
            if (fit := np.exp(-away / 2 - 2 * unlike - wait).max(initial=0)) > _LOOSE:
                value = float(fit)
        weighed[place] = replace(doubt, doubt=value)
    return weighed


def _with_jumps(doubts: list[Doubt], jumps: Iterable[Doubt]) -> list[Doubt]:
    """A jump in a merge or a gap adds to that doubt. Any other is a doubt of its own."""
    places = defaultdict(list)
    for place, doubt in enumerate(doubts):
        for track in doubt.ids if doubt.kind in ("merge", "gap") else ():
            places[track].append(place)
    spans = {
        track: np.array([(doubts[p].first_frame, doubts[p].last_frame) for p in own])
        for track, own in places.items()
    }
    for jump in jumps:
        firsts, lasts = spans.get(jump.ids[0], np.zeros((0, 2))).T
        if len(holding := np.flatnonzero((firsts <= jump.last_frame + 1) & (jump.first_frame - 1 <= lasts))):
            place = places[jump.ids[0]][holding[0]]
            doubts[place] = replace(doubts[place], doubt=_either(doubts[place].doubt, jump.doubt))
        else:
            doubts.append(jump)
    return doubts


def _either(one: float, other: float) -> float:
    return 1 - (1 - one) * (1 - other)


def _jumps(audit: Audit) -> Iterator[Doubt]:
    """Two tracks that jump in one frame, each to where the other was, make one doubt."""
    tracks, found = audit.tracks, audit.kinematics
    for frame, places in rows_by_label(tracks.frame[found.jumps]).items():
        before = tracks.between(frame - 1, frame - 1)
        paired: set[int] = set()
        rows = found.jumps[places]
        nearest = [
            before.id[np.hypot(*(centres(before.box) - centres(tracks.box[row])).T).argmin()] for row in rows
        ]
        heirs = dict(zip(tracks.id[rows].tolist(), map(int, nearest), strict=True))
        for (track, other), lengths in zip(heirs.items(), found.jump_lengths[places].tolist(), strict=True):
            if track not in paired:
                ids = (track, other) if other != track and heirs.get(other) == track else (track,)
                paired.update(ids)
                yield Doubt("jump", frame - 1, frame, ids, lengths / (lengths + 2), frame)


def _missed(audit: Audit) -> Iterator[Doubt]:
    """The largest movements without a box, and the whole objects without one that a detector saw."""
    found: list[tuple[float, int, int, Floats]] = []
    if (seen := audit.coverage) is not None and not audit.is_selective:
        patches = np.flatnonzero(seen.is_missed)
        if audit.is_closed and len(seen.id):
            patches = patches[np.isin(seen.patch_frame[patches], seen.frame[~seen.is_active])]
        for patch in patches[np.argsort(-seen.patch_area[patches])[: 5 * _MOST_MISSED]]:
            frame, size = int(seen.patch_frame[patch]), seen.patch_area[patch] / seen.usual_change
            found.append((0.3 * min(size, 1), frame, frame + int(seen.movement.lag), seen.patch_box(patch)))
    if (detected := audit.evidence.detected) is not None:
        rows = np.flatnonzero(audit.is_unused)
        for row in rows[np.argsort(-detected.area[rows])[: 5 * _MOST_MISSED]]:
            found.append((0.15, int(detected.frame[row]), int(detected.frame[row]), detected.box[row]))
    kept: list[tuple[int, Floats]] = []
    for doubt, first, last, box in sorted(found, key=lambda each: -each[0]):
        around = np.append(box[:2] - box[2:], 3 * box[2:])
        reach = _SAME_MISS_S * audit.scene.fps
        is_known = any(abs(first - frame) <= reach and shared_areas(around, other) for frame, other in kept)
        if not is_known and len(kept) < _MOST_MISSED:
            kept.append((first, box))
            yield Doubt(
                "missed", first, last, (), float(doubt), first, tuple(box.astype(float).round(1).tolist())
            )


def _false(audit: Audit) -> Iterator[Doubt]:
    """The tracks that travel over a picture that does not change, in half of their sightings or more."""
    if (seen := audit.coverage) is None:
        return
    travelling = np.flatnonzero(seen.travels)
    for track, places in rows_by_label(seen.id[travelling]).items():
        rows = travelling[places]
        if 2 * len(empty := rows[seen.is_empty[rows]]) >= len(rows):
            frame = int(seen.frame[empty[len(empty) // 2]])
            doubt = len(empty) / (len(rows) + 1)
            yield Doubt("false", frame, frame + int(seen.movement.lag), (track,), doubt, frame)
