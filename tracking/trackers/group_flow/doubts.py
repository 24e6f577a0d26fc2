"""Doubts from the margins by which identities were chosen."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import expit

from tracking.core.arrays import Bools
from tracking.core.result import Doubt
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.trackers.doubts import gaps, loose_ends, merges
from tracking.trackers.group_flow.routes import Choice, Routes
from tracking.trackers.group_flow.tracklets import Tracklets

_TEMPERATURE = 4.0
"""Costs count related evidence twice, so margins overstate the odds."""
_WORTH_A_LOOK = 0.1
_GEOMETRY = 0.4
"""How much closeness and length alone count, beside the margin."""


def close_calls(
    choices: list[Choice], routes: Routes, real: Bools, tracklets: Tracklets
) -> tuple[Doubt, ...]:
    """The choices between two of the real paths, which get their ids in order."""
    ids = (np.cumsum(real) * real)[routes.path_labels()]
    calls = []
    for one, other, margin in choices:
        pair, frame = (int(ids[one]), int(ids[other])), int(tracklets.last.frame[routes.tracklet[one]])
        if all(pair) and pair[0] != pair[1]:
            doubt = float(2 * expit(-max(margin, 0) / _TEMPERATURE))
            calls.append(Doubt("merge", frame, frame + 1, pair, doubt, frame + 1))
    return tuple(calls)


def doubts_from(calls: Sequence[Doubt], tracks: Tracks, scene: Scene) -> tuple[Doubt, ...]:
    """Every merge and gap, each as doubtful as the closest call in it, and close calls outside of any."""
    events = [
        replace(event, doubt=_GEOMETRY * event.doubt)
        for event in (*merges(tracks, scene), *gaps(tracks, scene))
    ]
    second = round(max(scene.fps, 2))
    during = defaultdict(list)
    for index, event in enumerate(events):
        for moment in range((event.first_frame - 1) // second, (event.last_frame + 1) // second + 1):
            for identity in event.ids:
                during[identity, moment].append(index)
    decided = set()
    for call in sorted(calls, key=lambda call: -call.doubt):
        nearby = [index for identity in call.ids for index in during[identity, call.first_frame // second]]
        holding = [index for index in nearby if _holds(events[index], call)]
        if not holding and call.doubt > _WORTH_A_LOOK:
            during[call.ids[0], call.first_frame // second].append(len(events))
            decided.add(len(events))
            events.append(call)
        elif holding and (index := max(holding, key=lambda index: len(events[index].ids))) not in decided:
            decided.add(index)
            events[index] = _with_call(events[index], call)
    return (*events, *loose_ends(tracks, scene))


def _holds(event: Doubt, call: Doubt) -> bool:
    timely = event.first_frame - 1 <= call.first_frame <= event.last_frame + 1
    return timely and (event.kind == "gap" or set(call.ids) <= set(event.ids))


def _with_call(event: Doubt, call: Doubt) -> Doubt:
    doubt = 1 - (1 - event.doubt) * (1 - call.doubt)
    if call.doubt < event.doubt:
        return replace(event, doubt=doubt)
    ids = tuple(dict.fromkeys((*call.ids, *event.ids)))
    swap_frame = event.swap_frame if set(event.ids[:2]) == set(call.ids) else call.swap_frame
    return replace(event, ids=ids, doubt=doubt, swap_frame=swap_frame)
