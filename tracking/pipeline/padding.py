"""Tracking footage whose pictures are repeated. Each is one observation, at the time of its first frame."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tracking.core.arrays import Floats, Ints, spans_to_indices
from tracking.core.attributes import ATTRIBUTES
from tracking.core.detections import Detections
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks


def by_picture(link: Callable[[Detections, Scene], Result], detections: Detections, scene: Scene) -> Result:
    """What `link` makes of the distinct pictures, numbered from 1, in the footage's own frames again."""
    if not len(scene.repeats):
        return link(detections, scene)
    firsts = np.setdiff1d(np.arange(1, len(scene.timeline) + 1), scene.repeats)
    lasts = np.append(firsts[1:] - 1, len(scene.timeline))
    first, last = np.searchsorted(firsts, [scene.first_frame, scene.last_frame], side="right").tolist()
    fps = scene.fps * (last - first + 1) / (scene.last_frame - scene.first_frame + 1)
    timeline = Timeline(scene.timeline.time_s(firsts), fps)
    thinned = replace(scene, timeline=timeline, first_frame=first, last_frame=last, repeats=firsts[:0])

    # A detector that skips frames may have seen a picture only in one of its repeats.
    picture = np.searchsorted(firsts, detections.frame, side="right").astype(detections.frame.dtype)
    is_earliest = detections.frame == detections.frame[np.searchsorted(picture, picture)]
    result = link(replace(detections, frame=picture).select(is_earliest), thinned)

    def frame(picture: int, frames: Ints = firsts) -> int:
        return int(frames[min(picture, len(frames)) - 1])

    doubts = (
        replace(
            each,
            first_frame=frame(each.first_frame),
            last_frame=frame(each.last_frame, lasts),
            swap_frame=frame(each.swap_frame),
        )
        for each in result.doubts
    )
    note = f"The video repeats its pictures, and has about {fps:.3g} new ones a second. Each counts once."
    tracks = _in_every_frame(result.tracks, firsts, lasts)
    return replace(result, tracks=tracks, doubts=tuple(doubts), warnings=(*result.warnings, note))


def _in_every_frame(tracks: Tracks, firsts: Ints, lasts: Ints) -> Tracks:
    """Through a picture's repeats an object moves evenly on to the next, so that its speed is true."""
    rows = np.lexsort((tracks.frame, tracks.id))
    picture = tracks.frame[rows]
    following = rows.copy()
    goes_on = np.flatnonzero((np.diff(tracks.id[rows]) == 0) & (np.diff(picture) == 1))
    following[goes_on] = rows[goes_on + 1]
    starts, counts = firsts[picture - 1], (lasts - firsts + 1)[picture - 1]
    frames = spans_to_indices(starts, counts)
    share = (frames - starts.repeat(counts)) / counts.repeat(counts)
    rows, following = rows.repeat(counts), following.repeat(counts)

    def moved(values: Floats, is_angle: bool = False) -> Floats:
        step = np.nan_to_num(values[following] - values[rows])
        step = (step + 180) % 360 - 180 if is_angle else step
        between = values[rows] + (step.T * share).T
        return between % 360 if is_angle else between

    columns = {name: values[rows] for name, values in tracks.columns().items()}
    for name, values in tracks.attributes.items():
        if (gaps := ATTRIBUTES[name].gaps) != "empty":
            columns[name] = moved(values, gaps == "turn")
    return Tracks.of(**columns | {"frame": frames, "box": moved(tracks.box)})
