"""Boxes from a detector that ran on only every few frames. A frame that it skipped is no miss."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tracking.core.arrays import Ints, spans_to_indices
from tracking.core.attributes import ATTRIBUTES
from tracking.core.detections import Detections
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.timeline import Timeline
from tracking.core.tracks import State, Tracks

_LEAST_STEPS = 4
_MOST_ADJACENT = 0.6
"""A detector that ran on every frame has a greater share of its frames next to each other."""


def at_detected_rate(track: Callable[[Detections, Scene], Result], found: Detections, scene: Scene) -> Result:
    """Track as if the video had only the frames that were looked at, and fill in those between."""
    seen = _frames_looked_at(found, scene)
    if seen is None:
        return track(found, scene)
    times_s = scene.timeline.time_s(seen)
    timeline = Timeline(times_s - times_s[0], scene.fps * (len(seen) - 1) / float(np.ptp(seen)))
    result = track(
        replace(found, frame=np.searchsorted(seen, found.frame).astype(np.int32) + 1),
        replace(scene, timeline=timeline, first_frame=1, last_frame=len(seen)),
    )
    return on_all_frames(result, seen)


def on_all_frames(result: Result, seen: Ints, repeated_until: int | None = None) -> Result:
    """A result whose frame n is the footage's `seen[n - 1]`, in the footage's own frames.

    With `repeated_until`, the others up to that frame repeat a picture, so objects are seen in them.
    """

    def true(frame: int) -> int:
        return int(seen[np.clip(frame, 1, len(seen)) - 1])

    doubts = tuple(
        replace(
            doubt,
            first_frame=true(doubt.first_frame),
            last_frame=true(doubt.last_frame),
            swap_frame=true(doubt.swap_frame),
        )
        for doubt in result.doubts
    )
    return replace(result, tracks=_filled(result.tracks, seen, repeated_until), doubts=doubts)


def _frames_looked_at(found: Detections, scene: Scene) -> Ints | None:
    """Those with boxes, and others at the same pace where nothing was in view. None if that is all frames."""
    frames = np.unique(found.frame)
    steps = np.diff(frames)
    if found.may_be_group.any() or len(steps) < _LEAST_STEPS or np.mean(steps == 1) > _MOST_ADJACENT:
        return None
    step = max(np.median(steps), 2)
    if np.mean(abs(steps - step) <= 1) < 0.8:  # Rare boxes at no steady pace.
        return None
    counts = np.where(steps > step + 1, np.round(steps / step), 1).astype(int)
    places = np.r_[0, np.cumsum(counts)]
    before = np.arange(frames[0] - step, scene.first_frame - 0.5, -step)[::-1]
    after = np.arange(frames[-1] + step, scene.last_frame + 0.5, step)
    return np.r_[before, np.interp(np.arange(places[-1] + 1), places, frames), after].round().astype(int)


def _filled(tracks: Tracks, seen: Ints, repeated_until: int | None) -> Tracks:
    """Each row at its true frame, with rows on a straight line from it to its track's next."""
    order = np.lexsort((tracks.frame, tracks.id))
    frames = seen[tracks.frame[order] - 1]
    goes_on = (np.diff(tracks.id[order], append=-1) == 0) & (np.diff(tracks.frame[order], append=-1) == 1)
    steps = np.diff(seen, append=(repeated_until or seen[-1]) + 1)[tracks.frame[order] - 1]
    lengths = steps if repeated_until else np.where(goes_on, steps, 1)
    place, ahead = np.arange(len(order)).repeat(lengths), spans_to_indices(0 * lengths, lengths)
    row, following = order[place], np.where(goes_on, np.roll(order, -1), order)[place]
    share = ahead / lengths[place]
    columns = {name: values[row] for name, values in tracks.columns().items()}
    columns["frame"] = frames[place] + ahead
    columns["box"] += (tracks.box[following] - tracks.box[row]) * share[:, None]
    for name, values in tracks.attributes.items():
        if name in ATTRIBUTES and ATTRIBUTES[name].gaps == "line":
            columns[name] += np.nan_to_num(values[following] - values[row]) * share
    if not repeated_until:
        columns["state"][(ahead > 0) & (columns["state"] == State.OBSERVED)] = State.INTERPOLATED
    return Tracks.of(**columns)
