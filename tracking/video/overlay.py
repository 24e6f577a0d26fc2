"""Tracks drawn on the video."""

import os
from collections.abc import Iterator, Mapping

import cv2
import numpy as np

from tracking.core.arrays import Bytes
from tracking.core.boxes import centres
from tracking.core.frames import Frame
from tracking.core.progress import Progress, silent
from tracking.core.tracks import State, Tracks
from tracking.video.colour import from_rgb, to_rgb
from tracking.video.encoding import write_video
from tracking.video.footage import Footage
from tracking.video.labels import Label, draw_labels, drawable
from tracking.video.palette import colour_of

_TRAIL_S = 2.0
_FAR_PX = 2**20


def write_overlay(
    footage: Footage,
    tracks: Tracks,
    path: str | os.PathLike[str],
    progress: Progress = silent,
    names: Mapping[int, str] | None = None,
) -> None:
    """An MP4 of the footage with each identity's box, name and recent trail."""
    timeline = footage.timeline

    def frames() -> Iterator[Frame]:
        for frame in footage.frames():
            progress("overlay", frame.number / len(timeline))
            rgb = to_rgb(frame)
            draw_trails(rgb, tracks.between(timeline.frame_at(frame.time_s - _TRAIL_S), frame.number))
            draw(rgb, tracks.between(frame.number, frame.number), names)
            yield from_rgb(rgb, frame.number, frame.time_s)

    write_video(frames(), path, timeline.fps, longest_step_s=np.diff(timeline.times_s).max(initial=0))


def draw(rgb: Bytes, tracks: Tracks, names: Mapping[int, str] | None = None) -> Bytes:
    """Draw one frame's boxes on the picture, and return it. A box that was not seen alone is thinner."""
    weight = _weight(rgb)
    boxes = np.rint(tracks.box.clip(-_FAR_PX, _FAR_PX)).astype(int).tolist()
    for identity, (left, top, width, height), state in zip(
        tracks.id.tolist(), boxes, tracks.state, strict=True
    ):
        colour = _rgb_of(identity)
        thickness = weight if state in (State.OBSERVED, State.EDITED) else weight // 2
        cv2.rectangle(rgb, (left, top), (left + width, top + height), colour, thickness)
    labels = [
        Label(drawable((names or {}).get(identity, "")) or str(identity), left, top, _rgb_of(identity))
        for identity, (left, top, _, _) in zip(tracks.id.tolist(), boxes, strict=True)
    ]
    draw_labels(rgb, labels, weight)
    return rgb


def draw_trails(rgb: Bytes, tracks: Tracks) -> None:
    """Draw a line through each identity's centres."""
    points = np.rint(16 * centres(tracks.box).clip(-_FAR_PX, _FAR_PX)).astype(np.int32)
    for identity, rows in tracks.rows_by_id().items():
        cv2.polylines(rgb, [points[rows]], False, _rgb_of(identity), _weight(rgb) // 2, cv2.LINE_AA, shift=4)


def _weight(rgb: Bytes) -> int:
    return max(2, round(max(rgb.shape) / 560))


def _rgb_of(identity: int) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour_of(identity)[1:]))
