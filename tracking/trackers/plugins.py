"""Someone else's function from detections to tracks, run as a tracker of ours."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks


def run_plugin(
    name: str, function: Callable[..., Any], found: Detections, scene: Scene, *_: object
) -> Result:
    """Give the function MOTChallenge rows, and whichever of `fps`, `size` and `frames` it names.

    It gets an array of frame, -1, left, top, width, height, confidence, shape (rows, 7), and gives one of
    frame, id, left, top, width, height and perhaps confidence. Ids are numbered anew from 1.
    """
    rows = np.column_stack([found.frame, np.full(len(found), -1), found.box, found.confidence]).astype(float)
    frames = range(scene.first_frame, scene.last_frame + 1)
    offers = {"fps": scene.fps, "size": (scene.width, scene.height), "frames": frames}
    wanted = inspect.signature(function).parameters
    answer = function(rows, **{key: value for key, value in offers.items() if key in wanted})
    try:
        return Result(_as_tracks(np.asarray(answer, float), frames))
    except (ValueError, TypeError) as error:
        raise InputError(
            f"The tracker {name} gave no rows of frame, id, left, top, width, height: {error}."
        ) from None


def _as_tracks(rows: np.ndarray, frames: range) -> Tracks:
    if rows.ndim and not len(rows):
        return Tracks.of()
    if rows.ndim != 2 or rows.shape[1] < 6:
        raise ValueError(f"its answer has the shape {rows.shape}")
    rows = rows[rows[:, 1] != -1, :7]
    faults = {
        "a value is not a number": not np.isfinite(rows).all(),
        f"a frame is none of {frames.start} to {frames.stop - 1}": not np.isin(rows[:, 0], frames).all(),
        "an id is twice in one frame": len(np.unique(rows[:, :2], axis=0)) < len(rows),
    }
    for fault in filter(faults.get, faults):
        raise ValueError(fault)
    ids = np.unique(rows[:, 1], return_inverse=True)[1] + 1
    boxes = rows[:, 2:6].clip([-np.inf, -np.inf, 1e-3, 1e-3])
    return Tracks.of(rows[:, 0], ids, boxes, rows[:, 6] if rows.shape[1] > 6 else 1.0)
