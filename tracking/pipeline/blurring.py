"""Making the tracked objects in a video unrecognisable, and all that was never searched for them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes, Floats
from tracking.core.boxes import around, centres
from tracking.core.frames import Frame
from tracking.core.picture_size import Size
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.core.view import View
from tracking.imaging.regions import arena_map
from tracking.video.footage import Footage

_REACH_S = 0.3
"""An object is blurred wherever its box is within this time, since a track starts late and ends early."""
_GROWTH = 1.3
"""Of a box's sides, since a box can cut off a head."""
_CELLS_PER_BOX = 8
"""Mean colours that are left along the longer side of a box. More let a face or a plate show."""
_CELLS_PER_PICTURE = 24


@dataclass(eq=False)
class Blur:
    """A function from a frame of any size to its blurred copy. What the tracks miss stays sharp."""

    tracks: Tracks
    """May hold several boxes for one id in a frame."""
    scene: Scene
    view: View
    """Frames outside the scene's span and pixels outside this view are blurred whole."""
    _unsearched: dict[tuple[int, ...], Bools] = field(default_factory=dict, init=False)

    def __call__(self, frame: Frame) -> Frame:
        planes = (frame.y, frame.u, frame.v)
        if not self.scene.first_frame <= frame.number <= self.scene.last_frame:
            return Frame(frame.number, frame.time_s, *map(_blurred_whole, planes))
        areas, cells = self._areas(frame.number)
        return Frame(frame.number, frame.time_s, *(self._blurred(plane, areas, cells) for plane in planes))

    def _areas(self, number: int) -> tuple[Floats, Floats]:
        """Per object: the left, top, right and bottom to blur, shape (n, 4), and a cell's side, in pixels."""
        reach = max(1, round(_REACH_S * self.scene.fps))
        near = self.tracks.between(number - reach, number + reach)
        boxes = around(centres(near.box), _GROWTH * near.box[:, 2:])
        own = [boxes[rows] for rows in near.rows_by_id().values()]
        areas = [(*each[:, :2].min(axis=0), *(each[:, :2] + each[:, 2:]).max(axis=0)) for each in own]
        return np.reshape(areas, (-1, 4)), np.array([each[:, 2:].max() / _CELLS_PER_BOX for each in own])

    def _blurred(self, plane: Bytes, areas: Floats, cells: Floats) -> Bytes:
        size, display = plane.shape[::-1], (self.scene.width, self.scene.height)
        if size not in self._unsearched:
            self._unsearched[size] = arena_map(self.view, display, (size[0], size[1])) == 0
        unsearched = self._unsearched[size]
        blurred = plane.copy()
        scale = np.divide(size, display)
        corners = np.hstack([np.floor(areas[:, :2] * scale), np.ceil(areas[:, 2:] * scale)])
        for row in np.argsort(cells):  # where two overlap, the coarser blur stays
            left, top, right, bottom = corners[row].clip(0, max(size)).astype(int)
            if (patch := plane[top:bottom, left:right]).size:
                blurred[top:bottom, left:right] = _coarse(patch, cells[row] * scale[0])
        return np.where(unsearched, _blurred_whole(blurred), blurred) if unsearched.any() else blurred


class BlurredFootage(Footage):
    """Footage of which every frame that is read is blurred, so that any writer can take it."""

    def __init__(self, footage: Footage, blur: Blur) -> None:
        vars(self).update(vars(footage))
        self._blur = blur

    def sample(self, numbers: Iterable[int], size: Size | None = None) -> Iterator[Frame]:
        return map(self._blur, super().sample(numbers, size))


def _blurred_whole(plane: Bytes) -> Bytes:
    return _coarse(plane, max(plane.shape) / _CELLS_PER_PICTURE)


def _coarse(patch: Bytes, cell_px: float) -> Bytes:
    """Only each cell's mean is kept, so no sharpening brings the detail back."""
    height, width = patch.shape
    cells = (max(1, round(width / max(cell_px, 1))), max(1, round(height / max(cell_px, 1))))
    means = cv2.resize(patch, cells, interpolation=cv2.INTER_AREA)
    return np.asarray(cv2.resize(means, (width, height), interpolation=cv2.INTER_LINEAR), np.uint8)
