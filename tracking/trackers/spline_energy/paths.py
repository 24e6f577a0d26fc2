"""From the detections of each trajectory to its boxes."""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.boxes import around, centres, shared_areas
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.core.tracks import State, Tracks
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.assembly.known_count import held_to_count
from tracking.trackers.assembly.tracks import assemble
from tracking.trackers.spline_energy.splines import Spline

_STIFFNESS = 0.03


def tracks_of(paths: list[Ints], detections: Detections, scene: Scene, knot_spacing_s: float) -> Tracks:
    """Boxes that jitter give way to the curves. Exact ones are kept, and shared where curves meet in one."""
    if not paths:
        return Tracks.of()
    paths = [_one_per_frame(rows, detections) if _jitters(rows, detections) else rows for rows in paths]
    paths = held_to_count(_with_shared_blobs(paths, detections, scene, knot_spacing_s), detections, scene)
    tracks = assemble(paths, detections, scene, whole=scene.objects is not None)
    box = tracks.box.copy()
    for track, rows in tracks.rows_by_id().items():
        if _jitters(paths[track - 1], detections):
            rows = rows[tracks.state[rows] != State.HIDDEN]
            box[rows] = _curve(paths[track - 1], tracks.frame[rows], detections, scene, knot_spacing_s)
    return replace(tracks, box=box)


def _jitters(rows: Ints, detections: Detections) -> bool:
    return bool(detections.jitters[rows].mean() > 0.5)


def _one_per_frame(rows: Ints, detections: Detections) -> Ints:
    rows = rows[np.lexsort((-detections.confidence[rows], detections.frame[rows]))]
    return rows[np.diff(detections.frame[rows], prepend=0) > 0]


def _curve(
    rows: Ints, frames: Ints, detections: Detections, scene: Scene, knot_spacing_s: float
) -> np.ndarray:
    """The smooth box in some frames. Before the first detection and after the last, it waits there."""
    box, seen = detections.box[rows].astype(float), detections.frame[rows]
    values = np.hstack([centres(box), np.log(box[:, 2:].clip(1e-3))])
    weights = detections.confidence[rows].astype(float).clip(0.01) / (knot_spacing_s * scene.fps)
    spline = Spline.through(scene.timeline.time_s(seen) / knot_spacing_s, values, weights, _STIFFNESS)
    smooth = spline.at(scene.timeline.time_s(frames.clip(seen[0], seen[-1])) / knot_spacing_s)
    return around(
        smooth[:, :2], np.exp(smooth[:, 2:].clip(values[:, 2:].min(axis=0), values[:, 2:].max(axis=0)))
    )


def _with_shared_blobs(
    paths: list[Ints], detections: Detections, scene: Scene, knot_spacing_s: float
) -> list[Ints]:
    """Each path, and in its gaps the blobs that cover most of its curve's box."""
    gaps = [
        np.setdiff1d(np.arange(*detections.frame[rows[[0, -1]]]), detections.frame[rows]) for rows in paths
    ]
    boxes = np.vstack(
        [_curve(*each, detections, scene, knot_spacing_s) for each in zip(paths, gaps, strict=True)]
    )
    gap, blob = overlapping_pairs(np.concatenate(gaps), boxes, detections.frame, detections.box)
    cover = shared_areas(boxes[gap], detections.box[blob]) / boxes[gap, 2:].prod(axis=1)
    cover *= detections.may_be_group[blob]
    order = np.lexsort((-cover, gap))
    best = order[(np.diff(gap[order], prepend=-1) > 0) & (cover[order] > 0.5)]
    shared = np.split(blob[best], np.searchsorted(gap[best], np.cumsum(list(map(len, gaps)))[:-1]))
    return [np.union1d(rows, more) for rows, more in zip(paths, shared, strict=True)]
