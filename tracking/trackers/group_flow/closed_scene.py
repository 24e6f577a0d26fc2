"""Noticing a closed arena when nobody said how many animals are in it."""

from collections.abc import Sequence

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models.entry_exit import border_distance
from tracking.trackers.group_flow.constants import CLOSED


def steady_count(
    paths: Sequence[Ints], detections: Detections, scene: Scene, closed: bool | None
) -> int | None:
    """The number to hold fixed, if the scene is said or seems to be closed and the paths do not keep to it.

    It seems closed when one count holds nearly always, from its start to its end, and nobody walks in or
    out at the border.
    """
    frames = scene.last_frame - scene.first_frame + 1
    if not (paths and (detections.may_be_group.mean() > 0.5 if closed is None else closed)):
        return None
    rows = np.array([(path.min(), path.max()) for path in paths])
    first, last = (detections.frame[rows] - scene.first_frame).T
    changes = np.bincount(np.r_[first, last + 1], np.repeat([1, -1], len(paths)), frames + 1)
    present = np.cumsum(changes)[:-1].astype(int)
    usual = int(np.bincount(present).argmax())
    if not usual or (len(paths) == usual and (present == usual).all()):
        return None
    if closed:
        return usual
    moment = max(1, round(scene.fps / 2))
    steady = (present == usual).mean() >= CLOSED.steady_share and frames >= CLOSED.shortest_s * scene.fps
    throughout = min(present[:moment].max(), present[-moment:].max()) >= usual
    ends = detections.box[rows]
    size = ends[..., 2:].max(axis=(1, 2))
    at_border = border_distance(scene, ends.reshape(-1, 4)).reshape(-1, 2) < size[:, None] / 2
    comes_or_goes = (at_border & np.c_[first >= moment, last < frames - moment]).any(axis=1)
    is_open = any(_travels(paths[index], detections) for index in np.flatnonzero(comes_or_goes).tolist())
    return usual if steady and throughout and not is_open else None


def bears_out(held: Sequence[Ints], free: Sequence[Ints], detections: Detections, scene: Scene) -> bool:
    """Whether holding the count only mended the free paths: it dropped no traveller, and made nobody leap."""
    kept = np.zeros(len(detections), bool)
    for path in held:
        kept[path] = True
    if any(kept[path].mean() < 0.5 and _travels(path, detections) for path in free):
        return False
    owner = np.full(len(detections), -1)
    for index, path in enumerate(free):
        owner[path] = index
    for path in map(np.sort, held):
        boxes = detections.box[path]
        steps = np.linalg.norm(np.diff(centres(boxes), axis=0), axis=1)
        unseen_s = np.diff(detections.frame[path]) / scene.fps
        top_speed = np.quantile(steps, 0.99) * scene.fps if len(steps) else 0
        reach = CLOSED.near * boxes[1:, 2:].max(axis=1) + top_speed * np.minimum(unseen_s, CLOSED.dash_s)
        if ((steps > reach) & (np.diff(owner[path]) != 0)).any():
            return False
    return True


def _travels(path: Ints, detections: Detections) -> bool:
    boxes = detections.box[path]
    return bool(np.hypot(*np.ptp(centres(boxes), axis=0)) > CLOSED.near * np.median(boxes[:, 2:].max(axis=1)))
