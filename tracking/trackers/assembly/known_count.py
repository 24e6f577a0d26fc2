"""Holding any tracker's identities to a known number of objects."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from tracking.core.arrays import Ints, rows_by_label
from tracking.core.boxes import areas, centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.trackers.assembly.tracks import assemble

_NEW_IDENTITY = 3.0
"""In sizes. A path that begins farther from every lost object takes an unused id, if any is left."""


def counted_tracks(
    paths: Sequence[Ints], detections: Detections, scene: Scene, shared_box: bool = False
) -> Tracks:
    """The paths as tracks. With a known number of objects, those are present in every frame."""
    paths = held_to_count(paths, detections, scene)
    return assemble(paths, detections, scene, shared_box=shared_box, whole=scene.objects is not None)


def held_to_count(paths: Sequence[Ints], detections: Detections, scene: Scene) -> list[Ints]:
    """At most `scene.objects` paths, or all of them if that is unknown. Paths are rows in order of time.

    Where too many are present, the shortest give way. A path that begins continues the nearest that ended.
    """
    if scene.objects is None:
        return list(paths)
    pieces = _longest_present(paths, detections, scene, scene.objects)
    first_row, last_row = (np.array([piece[end] for piece in pieces], int) for end in (0, -1))
    joined: list[list[Ints]] = [[] for _ in range(scene.objects)]
    latest = np.full(scene.objects, -1)
    for frame, starting in rows_by_label(detections.frame[first_row]).items():
        free = np.flatnonzero((latest < 0) | (detections.frame[latest] < frame))
        boxes, lost = detections.box[first_row[starting], None], detections.box[latest[free]]
        distance = np.linalg.norm(centres(boxes) - centres(lost), axis=-1) / np.sqrt(areas(boxes) + 1e-6)
        rows, columns = linear_sum_assignment(np.where(latest[free] < 0, _NEW_IDENTITY, distance))
        for piece, identity in zip(starting[rows], free[columns], strict=True):
            joined[identity].append(pieces[piece])
            latest[identity] = last_row[piece]
    return [np.concatenate(parts) for parts in joined if parts]


def _longest_present(paths: Sequence[Ints], detections: Detections, scene: Scene, most: int) -> list[Ints]:
    """The stretches of each path in which fewer than `most` longer paths are present."""
    present = np.zeros(scene.last_frame + 1, int)
    pieces = []
    for path in sorted(filter(len, paths), key=len, reverse=True):
        frames = detections.frame[path]
        crowded = present[frames[0] : frames[-1] + 1] >= most
        kept = ~crowded[frames - frames[0]]
        for rows in rows_by_label(np.cumsum(crowded)[frames[kept] - frames[0]]).values():
            pieces.append(piece := path[kept][rows])
            present[detections.frame[piece[0]] : detections.frame[piece[-1]] + 1] += 1
    return pieces
