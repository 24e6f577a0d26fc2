"""One pass through the masks, in order of time, that finds the shape under each row of the tracks."""

import cmath
from collections import defaultdict, deque
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from tracking.bodies import groups
from tracking.bodies.shape import Patch, Shape, change, largest_part, shape_of, trunk
from tracking.core.arrays import Floats, Ints, rows_by_label
from tracking.core.boxes import centres, iou, shared_areas
from tracking.core.detections import Detections
from tracking.core.progress import Progress
from tracking.core.tracks import Tracks

CHANGE_S = 0.25
"""A mask is compared with those this long before and after, whatever the frame rate."""
SHAPE = np.dtype(list(Shape.__annotations__.items()))
_SAMPLES = 50
_REPORT_EVERY = 2000


@dataclass
class _Animal:
    """What is remembered of one track during the pass."""

    usual: Shape | None = None
    """Its typical shape when alone, if it ever is."""
    axis: complex = 1
    recent: deque[tuple[int, int, Patch]] = field(default_factory=deque)
    """Frames, rows and bodies of the last moments."""


def detection_rows(tracks: Tracks, detections: Detections) -> Ints:
    """For each row of the tracks, the detection that it stands on, or -1."""
    found = np.full(len(tracks), -1)
    seen = np.flatnonzero(~tracks.is_unseen)
    for frame, places in rows_by_label(tracks.frame[seen]).items():
        rows, own = seen[places], detections.rows_between(frame, frame)
        if own.stop > own.start:
            box, blobs = tracks.box[rows, None], detections.box[own]
            fit = shared_areas(box, blobs) / box[..., 2:].prod(axis=-1).clip(1e-9) + iou(box, blobs)
            found[rows] = np.where(fit.max(axis=1) > 0.5, own.start + fit.argmax(axis=1), -1)
    return found


def read_shapes(
    tracks: Tracks, detections: Detections, fps: float, progress: Progress
) -> tuple[np.ndarray, Floats]:
    """Per row: a record of `SHAPE`, and the change of the body's mask. Both are NaN where unknown."""
    shapes, changes = np.full(len(tracks), np.nan, SHAPE), np.full(len(tracks), np.nan)
    source = detection_rows(tracks, detections)
    animals = defaultdict(_Animal, _animals(tracks, detections, source))
    lag = max(1, round(CHANGE_S * fps))
    order = np.argsort(source, kind="stable")[np.count_nonzero(source < 0) :]
    for done, (detection, own) in enumerate(groupby(map(int, order), source.item)):
        if done % _REPORT_EVERY == 0:
            progress("track", detection / len(detections))
        if (whole := patch_of(detections, detection)) is None:
            continue
        rows = list(own)
        members = [animals[tracks.id.item(row)] for row in rows]
        if len(rows) == 1:
            body = largest_part(trunk(whole))
            found: list[Shape | None] = [shape_of(body, whole)]
            _note_change(members[0].recent, tracks.frame.item(rows[0]), rows[0], body, lag, changes)
        else:
            found = _in_group(whole, tracks.box[rows], members)
        for row, member, shape in zip(rows, members, found, strict=False):
            if shape:
                shapes[row], member.axis = shape, cmath.exp(0.5j * cmath.phase(shape.elongation))
    return shapes, changes


def patch_of(detections: Detections, row: int) -> Patch | None:
    """A detection's mask, if it has one."""
    mask = detections.mask(row)
    return Patch.of(mask, detections.box[row]) if mask is not None and np.count_nonzero(mask) else None


def _animals(tracks: Tracks, detections: Detections, source: Ints) -> dict[int, _Animal]:
    """Those that are in a group at some time, each with its lone shape of median area."""
    sharing = np.bincount(source + 1)[source + 1] * (source >= 0)
    lone = np.flatnonzero((sharing == 1) & np.isin(tracks.id, tracks.id[sharing > 1]))
    samples = [lone[own[:: len(own) // _SAMPLES + 1]] for own in rows_by_label(tracks.id[lone]).values()]
    shapes = defaultdict(list)
    for row in np.sort(np.concatenate([lone[:0], *samples])):
        if whole := patch_of(detections, source[row]):
            shapes[int(tracks.id[row])].append(shape_of(largest_part(trunk(whole))))
    return {
        track: _Animal(
            sorted(own, key=lambda shape: shape.area_px)[len(own) // 2]._replace(
                length_px=float(np.median([shape.length_px for shape in own]))
            )
        )
        for track, own in shapes.items()
    }


def _in_group(whole: Patch, boxes: Floats, members: list[_Animal]) -> list[Shape | None]:
    """Each member's shape, where it shows whole; nothing if the group cannot be parted."""
    usual = [member.usual for member in members if member.usual]
    if len(usual) < len(members) or len(members) > groups.MOST_MEMBERS:
        return []
    blob = trunk(whole)
    if not groups.may_be_parted(np.count_nonzero(blob.cells) * blob.cell_px**2, usual):
        return []
    parts = groups.parted(blob, centres(boxes) @ [1, 1j], [member.axis for member in members], usual)
    shapes = [shape_of(part) if part.cells.any() else None for part in parts]
    return [
        shape if shape and groups.is_whole(shape, own) else None
        for shape, own in zip(shapes, usual, strict=True)
    ]


def _note_change(
    recent: deque[tuple[int, int, Patch]], frame: int, row: int, body: Patch, lag: int, changes: Floats
) -> None:
    """A row's change is the lesser of that before and after it, so that a still spell keeps its length."""
    recent.append((frame, row, body))
    while frame - recent[0][0] >= lag:
        earlier_frame, earlier_row, earlier = recent.popleft()
        if frame - earlier_frame == lag:
            changes[row] = after = change(earlier, body)
            changes[earlier_row] = min(after, changes[earlier_row])  # which passes over a NaN in second place
