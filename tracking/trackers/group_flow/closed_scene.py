"""Noticing a closed arena when nobody said how many animals are in it."""

from collections.abc import Sequence

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models.entry_exit import border_distance

_STEADY_SHARE = 0.85
_SHORTEST_S = 4.0


def steady_count(
    paths: Sequence[Ints], detections: Detections, scene: Scene, closed: bool | None
) -> int | None:
    """The number to hold fixed, if the scene is closed and the paths do not keep to it already.

    A scene looks closed when one count holds nearly always, from its start to its end, and
    nobody beyond that count passes through from border to border.
    """
    frames = scene.last_frame - scene.first_frame + 1
    if not (paths and (detections.jitters.mean() < 0.5 if closed is None else closed)):
        return None
    rows = np.array([(path.min(), path.max()) for path in paths if len(path)])
    first, last = (detections.frame[rows] - scene.first_frame).T
    present = np.cumsum(
        np.bincount(first, minlength=frames + 1) - np.bincount(last + 1, minlength=frames + 1)
    )[:-1]
    usual = int(np.bincount(present).argmax())
    if not usual or (len(paths) == usual and (present == usual).all()):
        return None
    if closed:
        return usual
    moment = max(1, round(scene.fps / 2))
    steady = (present == usual).mean() >= _STEADY_SHARE and frames >= _SHORTEST_S * scene.fps
    throughout = min(present[:moment].max(), present[-moment:].max()) >= usual
    ends = detections.box[rows]
    size = ends[..., 2:].max(axis=(1, 2))
    at_border = border_distance(scene, ends.reshape(-1, 4)).reshape(-1, 2) < size[:, None] / 2
    at_limit = np.c_[first < moment, last >= frames - moment]
    far = np.linalg.norm(ends[:, 0, :2] - ends[:, 1, :2], axis=1) > 2 * size
    passing = (at_border | at_limit).all(axis=1) & ~at_limit.all(axis=1) & far
    claims = np.bincount(np.concatenate(paths))
    alone = np.array([(claims[path] == 1).any() for path in paths if len(path)])
    visitors = passing & alone & (present[(first + last) // 2] > usual)
    return usual if steady and throughout and not visitors.any() else None
