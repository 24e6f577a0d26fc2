"""The stage after the tracker: tracks of animals gain a body. Tracks on a street pass through untouched."""

import numpy as np

from tracking.bodies.heading import headings
from tracking.bodies.reading import detection_rows, patch_of, read_shapes
from tracking.bodies.shape import shape_of
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.progress import Progress, silent
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks

_SAMPLES = 100
_ALIGNED = 0.85
"""Objects whose long axes agree this well, from 0 to 1, are upright people or the cars of one road."""
_STRAIGHT = 0.7
"""A track whose ends are this share of its way apart goes somewhere. An animal in an arena comes back."""
_LEAST_LENGTH_PX = 8
"""Anything smaller, such as a bead, shows no shape. Such things also come by the thousand."""
_AREA_FACTOR = 2.5
"""A mask that is larger or smaller than its track's by more is a hand, or a fragment, and shows no body."""


def with_bodies(
    tracks: Tracks, detections: Detections, scene: Scene, *, is_closed: bool, progress: Progress = silent
) -> Tracks:
    """The tracks with the attributes of a body, if they have masks and are neither specks nor traffic.

    `is_closed` says that the user gave a count or arenas, which no street has.
    """
    if not len(tracks) or np.median(tracks.box[:, 2:].max(axis=1)) < _LEAST_LENGTH_PX:
        return tracks
    elongations = _sampled_elongations(tracks, detections)
    if not len(elongations) or (not is_closed and _is_traffic(tracks, elongations, scene)):
        return tracks
    shapes, changes = read_shapes(tracks, detections, scene.fps, progress)
    rows_by_id = tracks.rows_by_id()
    for rows in rows_by_id.values():
        known = rows[~np.isnan(shapes["area_px"][rows])]
        if len(known):
            ratio = shapes["area_px"][known] / np.median(shapes["area_px"][known])
            shapes[known[np.maximum(ratio, 1 / ratio) > _AREA_FACTOR]] = np.nan
    is_unknown = np.isnan(shapes["area_px"])
    return tracks.with_attributes(
        body_x=shapes["centre"].real,
        body_y=np.where(is_unknown, np.nan, shapes["centre"].imag),
        heading_deg=headings(shapes, scene.timeline.time_s(tracks.frame), rows_by_id, scene.fps),
        area_px=shapes["area_px"],
        length_px=shapes["length_px"],
        mask_change=changes,
    )


def _sampled_elongations(tracks: Tracks, detections: Detections) -> np.ndarray:
    """`Shape.elongation` of the masks under a few rows."""
    sample = tracks.select(slice(None, None, len(tracks) // _SAMPLES + 1))
    patches = (patch_of(detections, row) for row in detection_rows(sample, detections) if row >= 0)
    return np.array([shape_of(patch).elongation for patch in patches if patch])


def _is_traffic(tracks: Tracks, elongations: np.ndarray, scene: Scene) -> bool:
    """Whether most rows are of tracks that pass through the picture, or all objects keep one bearing."""
    rows_by_id, passing = tracks.rows_by_id(), 0
    if len(rows_by_id) > 2 and abs(elongations.sum()) > _ALIGNED * np.abs(elongations).sum():
        return True
    for rows in rows_by_id.values():
        ends = tracks.box[rows[[0, -1]]]
        to_edge = np.minimum(ends[:, :2], [scene.width, scene.height] - ends[:, :2] - ends[:, 2:])
        way = centres(tracks.box[np.append(rows[:: max(1, round(scene.fps / 2))], rows[-1])]) @ [1, 1j]
        is_straight = abs(way[-1] - way[0]) > _STRAIGHT * np.abs(np.diff(way)).sum()
        passing += len(rows) * bool(is_straight and (to_edge < ends[:, 2:] / 2).any())
    return passing > len(tracks) / 3
